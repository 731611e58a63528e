# Put a password of your own in a file named .env beside this one:  MONUMENTS_PASSWORD=...
# The database publishes no port, so only the application can reach it.
services:
  database:
    image: postgis/postgis:17-3.5
    environment:
      POSTGRES_USER: monuments
      POSTGRES_DB: monuments
      POSTGRES_PASSWORD: ${MONUMENTS_PASSWORD:?Set MONUMENTS_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the image opens only once it has finished setting up.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=monuments"]
      interval: 5s
      retries: 30
    restart: unless-stopped

  registry:
    build: .
    command: ["db", "start"]
    environment:
      MONUMENTS_DATABASE_URL: postgresql://monuments@database/monuments
      PGPASSWORD: ${MONUMENTS_PASSWORD:?Set MONUMENTS_PASSWORD in .env}
    volumes:
      - files:/data
    healthcheck:
      test: ["CMD", "monuments", "db", "status"]
      interval: 30s
    depends_on:
      database:
        condition: service_healthy

volumes:
  database:
  files:
