FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md crawler_config.toml ./
COPY migrations migrations
COPY expose expose
RUN python -m venv /opt/expose \
    && /opt/expose/bin/pip install --no-cache-dir --constraint constraints.txt '.[notify,postgres]'

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin expose \
    && install --directory --owner expose /data
COPY --from=build /opt/expose /opt/expose
ENV PATH="/opt/expose/bin:$PATH"
USER 10001
# The config and the SQLite repository live here.
WORKDIR /data
VOLUME /data
EXPOSE 8740
HEALTHCHECK --interval=30s --timeout=5s --start-period=15s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8740); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["expose"]
CMD ["run"]
