FROM golang:1.26 AS build
WORKDIR /src
COPY . .
ARG VERSION=0.0.0-dev
RUN go run ./packaging -targets "linux/$(go env GOARCH)" -out /dist "$VERSION" \
 && mkdir -p /image/usr/bin /image/usr/share/doc/recaudo /image/etc/ssl/certs /image/data \
 && mkdir -m 1777 /image/tmp \
 && tar -xzf /dist/*.tar.gz --strip-components=1 -C /image/usr/share/doc/recaudo \
 && mv /image/usr/share/doc/recaudo/recaudo /image/usr/bin/ \
 && cp /etc/ssl/certs/ca-certificates.crt /image/etc/ssl/certs/

# The binary is static and carries the time zones.
FROM scratch
COPY --from=build /image /
USER 65532:65532
# Not writable unless a folder is mounted on it, so that a SQLite file cannot vanish with the container.
WORKDIR /data
EXPOSE 8080
ENTRYPOINT ["/usr/bin/recaudo"]
CMD ["serve"]
