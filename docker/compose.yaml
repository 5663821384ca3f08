# MSSQL_SA_PASSWORD=... docker compose -f docker/compose.yaml up --wait
services:
  database:
    image: hopsql
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      MSSQL_SA_PASSWORD: ${MSSQL_SA_PASSWORD:?choose a password for sa}
    ports:
      - 127.0.0.1:1433:1433
    volumes:
      - data:/var/opt/mssql
      - ./init:/docker-entrypoint-initdb.d:ro

volumes:
  data:
