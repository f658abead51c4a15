FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/examples /app/examples
COPY --from=build /app/dist /app/dist
RUN chmod +x /app/dist/src/cli/main.js \
  && ln -s /app/dist/src/cli/main.js /usr/local/bin/foldex \
  && install -d -o node -g node /data
USER node
# Holds the settings file, and the embedded data when no servers are set.
WORKDIR /data
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["foldex"]
CMD ["serve"]
