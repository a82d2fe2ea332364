"""Times unchanged programs with the provider and without, in turns, on loopback.

    hosts.py TOTIENT [--record=FILE]
"""

import os
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROUNDS = 5

# Takes a configuration of OpenSSL's, and gives operations per second.
Measure = Callable[[Path], float]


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


def speed(algorithm: str) -> Measure:
    def measure(configuration: Path) -> float:
        # +F2:index:bits:signatures per second:... for RSA, and +F8 likewise for DH.
        lines = openssl(configuration, "speed", "-mr", "-seconds", "1", algorithm)
        return float(re.findall(r"^\+F[28]:\d+:\d+:([\d.]+)", lines, re.MULTILINE)[0])

    return measure


def processor_seconds(process: int) -> float:
    return int(Path(f"/proc/{process}/schedstat").read_text().split()[0]) / 1e9


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def handshakes(folder: Path, plain: Path) -> Measure:
    """Full TLS 1.3 handshakes with X25519 and RSA-3072, per second of nginx's processor time."""
    key = folder / "key.pem"
    openssl(plain, "genpkey", "-algorithm", "RSA", "-pkeyopt", "rsa_keygen_bits:3072", "-out", key)
    openssl(plain, "x509", "-new", "-key", key, "-subj", "/CN=a", "-out", folder / "a.crt")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")

    def measure(configuration: Path) -> float:
        address = f"127.0.0.1:{free_port()}"
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; error_log log; events {}"
            f"http {{ access_log off; {''.join(f'{kind}_temp_path .;' for kind in kinds)}"
            f"server {{ listen {address} ssl; ssl_protocols TLSv1.3;"
            "ssl_certificate a.crt; ssl_certificate_key key.pem; return 200; } }"
        )
        command = ["nginx", "-p", f"{folder}/", "-e", "log", "-c", "nginx.conf"]
        with subprocess.Popen(command, env=environment(configuration)) as nginx:
            try:
                while not (folder / "nginx.pid").exists() and nginx.poll() is None:
                    time.sleep(0.05)
                before = processor_seconds(nginx.pid)
                lines = openssl(plain, "s_time", "-connect", address, "-new", "-time", "1")
                count = int(re.findall(r"(\d+) connections in", lines)[0])
                return count / (processor_seconds(nginx.pid) - before)
            finally:
                nginx.terminate()

    return measure


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain, provided = folder / "empty.cnf", folder / "totient.cnf"
        plain.touch()
        subprocess.run([sys.argv[1], "-q", "provider", "config", "-o", provided], check=True)
        works = {
            f"openssl speed {scheme}{bits}": speed(f"{scheme}{bits}")
            for scheme in ("rsa", "ffdh")
            for bits in (2048, 3072, 4096)
        }
        works["nginx handshakes"] = handshakes(folder, plain)
        for work, measure in works.items():
            ratios = sorted(measure(provided) / measure(plain) for _ in range(ROUNDS))
            ratio = statistics.median(ratios)
            print(f"{work:26}{ratio:5.2f} times as fast, from {ratios[0]:.2f} to {ratios[-1]:.2f}")
            for option in sys.argv[2:]:
                with open(option.removeprefix("--record="), "a", encoding="utf-8") as figures:
                    figures.write(f"{work}\twithout the provider\t{ratio}\n")


if __name__ == "__main__":
    main()
