"""PostGIS: the tables, the queries, and the private cluster. Only `registry.service` imports this."""
