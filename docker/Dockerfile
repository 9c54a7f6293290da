# docker build --file docker/Dockerfile --tag signalbox .

FROM node:24-slim AS build
WORKDIR /build
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# The image holds what the package does, with the dependencies of the lock file.
RUN npm pack \
 && tar --extract --no-same-owner --file signalbox-*.tgz \
 && cp package-lock.json package/ \
 && npm ci --prefix package --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-slim
COPY --from=build /build/package /opt/signalbox
RUN chmod +x /opt/signalbox/dist/cli/main.js \
 && ln -s /opt/signalbox/dist/cli/main.js /usr/local/bin/signalbox \
 && install --directory --owner=1000 --group=1000 --mode=700 /var/lib/signalbox
ENV SIGNALBOX_HOST=0.0.0.0 SIGNALBOX_DATA_DIR=/var/lib/signalbox SIGNALBOX_METRICS_PORT=9830
# The base image's user "node". As a number, an orchestrator can tell that it is not root.
USER 1000:1000
VOLUME /var/lib/signalbox
EXPOSE 2022
HEALTHCHECK --start-period=2m CMD ["node", "--eval", "fetch(`http://127.0.0.1:${process.env.SIGNALBOX_METRICS_PORT}/health`).then(({ ok }) => process.exit(ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["signalbox"]
CMD ["serve"]
