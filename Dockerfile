FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY flanklab flanklab
COPY migrations migrations
COPY service service
COPY workers workers
RUN python -m venv /opt/flanklab \
    && /opt/flanklab/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
# With these fonts, a protocol prints a part number or a serial in any script.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-noto-cjk fonts-noto-core \
    && rm -rf /var/lib/apt/lists/*
RUN groupadd --gid 10001 flanklab && useradd --uid 10001 --gid 10001 --create-home flanklab
COPY --from=build /opt/flanklab /opt/flanklab
ENV PATH=/opt/flanklab/bin:$PATH PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /home/flanklab
EXPOSE 8000
CMD ["flanklab", "serve", "--host", "0.0.0.0", "--port", "8000"]
