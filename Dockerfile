FROM python:3.13-slim-bookworm

# Pango draws the PDF reports; Noto covers the scripts that drives are named in.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -rf /src

RUN useradd --create-home --uid 10001 lineshaft && install -d -o lineshaft -m 700 /data /backups
USER lineshaft
WORKDIR /data
ENV LINESHAFT_DATA=/data LINESHAFT_BACKUP_FOLDER=/backups PYTHONUNBUFFERED=1
VOLUME ["/data", "/backups"]
EXPOSE 8000

CMD ["lineshaft", "serve", "--host", "0.0.0.0"]
