"""Times unchanged programs with the provider and without, in turns, on loopback.

    hosts.py TOTIENT [--record=FILE]
"""

import os
import re
import socket
import ssl
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path

# Gives operations per second.
Measure = Callable[[], float]


def environment(configuration: Path) -> dict[str, str]:
    return {**os.environ, "OPENSSL_CONF": str(configuration)}


def openssl(configuration: Path, *arguments: str | Path) -> str:
    return subprocess.run(
        ["openssl", *arguments],
        env=environment(configuration),
        check=True,
        capture_output=True,
        text=True,
    ).stdout


def speed(configuration: Path, algorithm: str) -> float:
    # +F2:index:bits:signatures per second:... for RSA, and +F8 likewise for DH.
    lines = openssl(configuration, "speed", "-mr", "-seconds", "1", algorithm)
    return float(re.findall(r"^\+F[28]:\d+:\d+:([\d.]+)", lines, re.MULTILINE)[0])


def processor_seconds(process: int) -> float:
    return int(Path(f"/proc/{process}/schedstat").read_text().split()[0]) / 1e9


def handshakes(address: tuple[str, int], process: int) -> float:
    """Full TLS 1.3 handshakes with X25519 and a request, per second of the server's processor time."""
    client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    client.check_hostname = False
    client.verify_mode = ssl.CERT_NONE
    client.set_ecdh_curve("X25519")
    count = 20
    before = processor_seconds(process)
    for _ in range(count):
        with client.wrap_socket(socket.create_connection(address)) as connection:
            connection.sendall(b"GET /\r\n")
            connection.recv(1)
    return count / (processor_seconds(process) - before)


@contextmanager
def nginx(configuration: Path) -> Iterator[Measure]:
    """With an RSA-3072 key."""
    folder = configuration.with_suffix(".nginx")
    folder.mkdir()
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    openssl(configuration, "genrsa", "-out", key, "3072")
    openssl(configuration, "x509", "-new", "-key", key, "-subj", "/CN=a", "-out", certificate)
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = free.getsockname()
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log log; events {}"
        f"http {{ access_log off; {''.join(f'{kind}_temp_path temp;' for kind in kinds)}"
        f"server {{ listen {address[0]}:{address[1]} ssl; ssl_protocols TLSv1.3;"
        f"ssl_certificate {certificate}; ssl_certificate_key {key}; return 200 a; }} }}"
    )
    command = ["nginx", "-p", f"{folder}/", "-e", "log", "-c", "nginx.conf"]
    with subprocess.Popen(command, env=environment(configuration)) as server:
        try:
            while not (folder / "nginx.pid").exists() and server.poll() is None:
                time.sleep(0.05)
            yield partial(handshakes, address, server.pid)
        finally:
            server.terminate()


def compare(work: str, provided: Measure, plain: Measure, turns: int) -> None:
    ratios = [provided() / plain() for _ in range(turns)]
    low, ratio, high = statistics.quantiles(ratios)
    print(f"{work:26}{ratio:5.2f} times as fast; the quartiles are {low:.2f} and {high:.2f}")
    for option in sys.argv[2:]:
        with open(option.removeprefix("--record="), "a", encoding="utf-8") as figures:
            figures.write(f"{work}\twithout the provider\t{ratio}\n")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        plain, provided = Path(folder, "empty.cnf"), Path(folder, "totient.cnf")
        plain.touch()
        command = [sys.argv[1], "provider", "config", "--standalone", "--dh", "-o", str(provided)]
        subprocess.run(command, check=True)
        with nginx(provided) as first, nginx(plain) as second:
            compare("nginx handshakes", first, second, 101)
        for scheme, bits in product(("rsa", "ffdh"), (2048, 3072, 4096)):
            name = f"{scheme}{bits}"
            timed = partial(speed, provided, name), partial(speed, plain, name)
            compare(f"openssl speed {name}", *timed, 7)


if __name__ == "__main__":
    main()
