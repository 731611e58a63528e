# Put a password of your own in a file named .env beside this one:  MONUMENTS_PASSWORD=...
# The database publishes no port, so only the application can reach it.
services:
  database:
    # Built here, since the postgis/postgis image is for amd64 only.
    build:
      dockerfile_inline: |
        FROM postgres:17-bookworm
        RUN apt-get update && apt-get install -y --no-install-recommends postgresql-17-postgis-3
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
    # A proxy on the host reaches the container from Docker's own network, so that network is believed.
    # That is safe only while the port is published on loopback alone.
    command: ["serve", "--host=0.0.0.0", "--port=8000", "--workers=2", "--proxy=172.16.0.0/12", "--proxy=192.168.0.0/16"]
    ports:
      - "127.0.0.1:8000:8000"
    environment:
      MONUMENTS_DATABASE_URL: postgresql://monuments@database/monuments
      PGPASSWORD: ${MONUMENTS_PASSWORD:?Set MONUMENTS_PASSWORD in .env}
    volumes:
      - files:/data
      # Files to import, exports and backups pass through the folder "exchange" beside this file.
      - ./exchange:/exchange
    working_dir: /exchange
    restart: unless-stopped
    depends_on:
      database:
        condition: service_healthy

volumes:
  database:
  files:
