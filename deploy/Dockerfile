# Build from the repository's root: docker build --file deploy/Dockerfile --tag semver-bot .
FROM python:3.13-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md app.yml ./
COPY bot bot
RUN python -m venv /opt/semver-bot \
    && /opt/semver-bot/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim
# tini reaps the git processes that a killed worker leaves behind.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates git tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data semver-bot \
    && install --directory --owner semver-bot --mode 700 /data
COPY --from=build /opt/semver-bot /opt/semver-bot
ENV PATH=/opt/semver-bot/bin:$PATH SEMVER_BOT_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8080); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["tini", "--", "semver-bot"]
CMD ["serve", "--host", "0.0.0.0"]
