"""The container's health check: succeeds if the server that the environment describes answers, and can solve."""

import sys
from urllib.request import ProxyHandler, build_opener

from .settings import read_settings

_SECONDS_TO_ANSWER = 8

if __name__ == "__main__":
    settings = read_settings()
    url = f"{settings.local_url(settings.port)}healthz"
    try:
        build_opener(ProxyHandler({})).open(url, timeout=_SECONDS_TO_ANSWER).close()
    except OSError as error:
        sys.exit(f"{url}: {error}")
