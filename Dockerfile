FROM python:3.11-slim-bookworm

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home monuments \
    && install -d -o monuments /data

USER monuments
WORKDIR /data
ENV MONUMENTS_HOME=/data
ENTRYPOINT ["monuments"]
EXPOSE 8000
HEALTHCHECK --interval=30s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/health', timeout=20)"]
# Every address inside the container. What reaches the port is settled where it is published.
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
