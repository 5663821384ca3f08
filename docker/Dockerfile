# A stand-in for SQL Server's image. From the repository's root:
#
#   docker build -f docker/Dockerfile -t hopsql .
#   docker buildx build -f docker/Dockerfile --platform linux/amd64,linux/arm64 -t hopsql .
#
# The three base images must be of one Debian release.
ARG RUST_IMAGE=rust:1.95-bookworm
ARG GO_IMAGE=golang:1.26-bookworm
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${RUST_IMAGE} AS server
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.cache/hopsql --mount=type=cache,target=/src/target \
    make build && strip -o /hopsql target/release/hopsql

FROM ${GO_IMAGE} AS sqlcmd
WORKDIR /src
COPY tests/clients/sqlcmd .
RUN CGO_ENABLED=0 go build -trimpath -ldflags '-s -w' -o /sqlcmd github.com/microsoft/go-sqlcmd/cmd/modern \
    && cp "$(go list -m -f '{{.Dir}}' github.com/microsoft/go-sqlcmd)/LICENSE" /sqlcmd.LICENSE

FROM ${BASE_IMAGE} AS root
RUN apt-get update && apt-get install -y --no-install-recommends busybox libstdc++6
COPY --from=server /hopsql /out/usr/bin/hopsql
COPY --from=sqlcmd /sqlcmd /out/opt/mssql-tools18/bin/sqlcmd
COPY --from=sqlcmd /sqlcmd.LICENSE /out/usr/share/doc/sqlcmd/LICENSE
COPY LICENSE /out/usr/share/doc/hopsql/LICENSE
COPY docker/hopsql.toml /out/etc/hopsql.toml
COPY docker/assemble-root.sh /
RUN /assemble-root.sh /out

FROM scratch
COPY --from=root /out /
# sqlcmd trusts the server's own certificate, so it connects with or without -C.
ENV PATH=/opt/mssql-tools18/bin:/usr/bin \
    HOME=/home/mssql \
    HOPSQL_CONFIG=/etc/hopsql.toml \
    SSL_CERT_FILE=/var/opt/mssql/hopsql/certificate.pem
USER 10001
VOLUME /var/opt/mssql
EXPOSE 1433
# The port opens only once the start-up scripts have run and logins succeed.
HEALTHCHECK --interval=2s --timeout=2s --start-period=5m \
    CMD ["bash", "-c", ": </dev/tcp/127.0.0.1/${MSSQL_TCP_PORT:-1433}"]
CMD ["hopsql", "serve"]
