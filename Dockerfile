FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# For names in the scripts that the built-in font lacks.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-noto-core fonts-noto-cjk \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/package.json /app/schema.graphql ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/examples examples
COPY --from=build /app/prisma prisma
# The first key, and the database unless there is a DATABASE_URL.
RUN install -d -m 700 -o node -g node /data
ENV NODE_ENV=production HOST=0.0.0.0 UNCROSS_DATA_DIR=/data
USER node
EXPOSE 4000
ENTRYPOINT ["node", "bin/uncross.js"]
CMD ["serve"]
