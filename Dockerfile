FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp
# The image holds what the package ships, with its dependencies at their locked versions.
WORKDIR /opt/rootline
RUN tar -xzf /tmp/rootline-*.tgz --strip-components 1 && cp /source/package-lock.json .
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
COPY --from=build /opt/rootline /opt/rootline
RUN ln -s /opt/rootline/bin/rootline.js /usr/local/bin/rootline && install -d -o node -g node -m 700 /data
USER node
WORKDIR /data
VOLUME /data
ENV ROOTLINE_HOME=/data ROOTLINE_HOST=0.0.0.0
EXPOSE 3000
CMD ["rootline", "start"]
