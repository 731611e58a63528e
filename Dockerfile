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
CMD ["--help"]
