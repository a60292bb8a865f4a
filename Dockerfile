FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY requirements.txt ./
RUN python3 -m venv /opt/pmdft \
    && /opt/pmdft/bin/pip install --no-cache-dir --no-deps --only-binary :all: --requirement requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY pmdft pmdft
COPY pmdft_core pmdft_core
COPY components components
RUN /opt/pmdft/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
COPY --from=build /opt/pmdft /opt/pmdft
RUN install -d -o 10001 -g 10001 /cache
USER 10001:10001
# The cache volume is the only place written to, so the root can be read-only.
ENV PATH=/opt/pmdft/bin:$PATH \
    MPLCONFIGDIR=/cache/matplotlib \
    PMDFT_CACHE_DIR=/cache \
    PMDFT_ADDRESS=0.0.0.0 \
    PMDFT_PORT=5006 \
    PMDFT_NO_BROWSER=1
VOLUME /cache
EXPOSE 5006
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["python3", "-m", "pmdft._components.server.health"]
ENTRYPOINT ["pmdft-app"]
