FROM python:3.11-slim

RUN useradd --system --uid 10001 --create-home gridtally
WORKDIR /usr/src/gridtally

COPY requirements.txt ./
RUN pip install --no-cache-dir -r requirements.txt

COPY pyproject.toml README.md LICENSE NOTICE.md ./
COPY gridtally gridtally
COPY service service
COPY worker worker
RUN pip install --no-cache-dir --no-deps .

USER gridtally
WORKDIR /home/gridtally
EXPOSE 8000
CMD ["gridtally", "serve", "--host", "0.0.0.0"]
