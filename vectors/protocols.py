"""totient's own formats and protocols, as docs/formats.md gives them."""

import hashlib
import hmac
import math
from dataclasses import dataclass

import reference as ref
from reference import der, der_integers, sha256, to_bytes


def frame(kind: int, *parts: bytes) -> bytes:
    body = b"".join(parts)
    return bytes([kind]) + to_bytes(len(body), 4) + body


def base_128(value: int, more: int = 0) -> bytes:
    return (base_128(value >> 7, 128) if value > 127 else b"") + bytes([more | value % 128])


FS_ID = base_128(2 * 40 + 25) + base_128(301568545338333560276796819671518047445)
FS_ALGORITHM = der(0x30, der(6, FS_ID), der_integers(1))


@dataclass(frozen=True)
class FsKey:
    n: int
    secrets: tuple[int, ...]

    def magnitude(self, x: int) -> int:
        return min(x % self.n, -x % self.n)

    def values(self) -> list[int]:
        return [self.magnitude(pow(s, -2, self.n)) for s in self.secrets]

    def encoded(self, *numbers: int) -> bytes:
        return b"".join(to_bytes(x, (self.n.bit_length() + 7) // 8) for x in numbers)

    def public(self) -> bytes:
        return der(0x30, der_integers(self.n), der(0x30, der_integers(*self.values())))

    def spki(self) -> bytes:
        return ref.spki(FS_ALGORITHM, self.public())

    def pkcs8(self) -> bytes:
        secrets = der(0x30, der_integers(*self.secrets))
        return ref.pkcs8(FS_ALGORITHM, der(0x30, self.public(), secrets))

    def digest(self) -> bytes:
        return sha256(self.encoded(self.n, *self.values()))

    def nonce(self, random: bytes, occasion: bytes) -> int:
        seed = random + sha256(self.encoded(self.n, *self.secrets)) + occasion
        return int.from_bytes(hashlib.shake_256(seed).digest(len(self.encoded(0)) + 16), "big")

    def commitment(self, nonce: int) -> bytes:
        return self.encoded(self.magnitude(nonce * nonce))

    def response(self, nonce: int, challenge: bytes) -> bytes:
        bits = int.from_bytes(challenge, "big")
        chosen = (s for i, s in enumerate(self.secrets) if bits >> i & 1)
        return self.encoded(self.magnitude(nonce * math.prod(chosen)))

    def sign(self, message: bytes, random: bytes) -> bytes:
        label = b"totient-fs 1 signature"
        nonce = self.nonce(random, label + sha256(message))
        challenge = sha256(label, self.digest(), self.commitment(nonce), sha256(message))[:16]
        return b"totient-fs\x01" + challenge + self.response(nonce, challenge)

    def identification(self, salted_challenge: bytes, random: bytes) -> bytes:
        label = b"totient-fs 1 identification"
        pledge = sha256(label, salted_challenge)
        nonce = self.nonce(random, label + pledge)
        return (
            frame(0x11, b"\x01", pledge)
            + frame(0x12, self.digest(), self.commitment(nonce))
            + frame(0x13, salted_challenge)
            + frame(0x14, self.response(nonce, salted_challenge[:16]))
            + frame(0x15)
        )


@dataclass(frozen=True)
class End:
    role: str
    first_byte: int
    key: ref.RsaKey | None

    def random(self, request: int) -> bytes:
        return bytes([self.first_byte + request]) * 32

    def exponent(self) -> int:
        return int.from_bytes(self.random(0), "big") % (1 << 225)


def exchange(group: str, p: int, connector: End, listener: End) -> tuple[bytes, bytes, bytes]:
    """All that is sent, the key, and the fingerprint."""
    size = (p.bit_length() + 7) // 8
    shared = to_bytes(pow(2, connector.exponent() * listener.exponent(), p), size)
    parts: list[bytes] = []

    def record(part: bytes) -> bytes:
        parts.append(to_bytes(len(part), 4) + part)
        return part

    def derive(purpose: str) -> bytes:
        return ref.hkdf(shared, sha256(*parts), f"totient-dh 1 {purpose}".encode())

    def mac(purpose: str) -> bytes:
        return hmac.digest(derive(purpose), sha256(*parts), "sha256")

    def hello(end: End) -> bytes:
        terms = bytes([1, end.key is not None, len(group)]) + group.encode()
        terms += sha256(der(0x30, der_integers(p, 2)))
        return record(terms + end.random(1) + to_bytes(pow(2, end.exponent(), p), size))

    def proof(end: End) -> bytes:
        body = b""
        if end.key:
            body = record(sha256(end.key.pkcs1_public()))
            statement = b" " * 64 + f"totient-dh 1 {end.role}\0".encode() + sha256(*parts)
            body += record(end.key.sign_pss(statement, end.random(2)))
        return body + record(mac(f"{end.role} finished"))

    sent = frame(0x21, hello(connector)) + frame(0x22, hello(listener))
    sent += frame(0x23, proof(listener)) + frame(0x24, proof(connector))
    return sent + frame(0x25, mac("listener confirmation")), derive("key"), derive("fingerprint")
