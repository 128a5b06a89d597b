# One image for coordinators and workers; docker-compose.yml shows both.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/IoCluster.Cli --configuration Release --use-current-runtime --self-contained false --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# A new volume takes its owner from the folder that it is mounted on.
RUN install --directory --owner "$APP_UID" --mode 700 /runs /join
COPY --from=build /app /app
ENV PATH="/app:$PATH"
USER $APP_UID
WORKDIR /runs
ENTRYPOINT ["iocluster"]
