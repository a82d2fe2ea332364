"""A second implementation of what totient does, written from the standards.

It uses Python's own integers and hashes and shares nothing with the C++ code. It is slow and leaks
its secrets: it exists only to make known answers.
"""

import base64
import hashlib
import hmac
import itertools
import json
import math
import struct
from dataclasses import dataclass

E = 65537


def to_bytes(value: int, size: int) -> bytes:
    return value.to_bytes(size, "big")


def xor(a: bytes, b: bytes) -> bytes:
    return bytes(x ^ y for x, y in zip(a, b))


def sha256(*parts: bytes) -> bytes:
    return hashlib.sha256(b"".join(parts)).digest()


def hkdf(material: bytes, salt: bytes, info: bytes) -> bytes:
    return hmac.digest(hmac.digest(salt, material, "sha256"), info + b"\x01", "sha256")


def unpadded_base64(data: bytes) -> str:
    return base64.b64encode(data).decode().rstrip("=")


def is_probable_prime(n: int) -> bool:
    """Enough for candidates that nobody chose."""
    return all(n % small for small in range(2, 2000)) and all(
        pow(base, n // 2, n) in (1, n - 1) for base in (2, 3, 5, 7, 11)
    )


# DER and SSH


def der(tag: int, *parts: bytes) -> bytes:
    body = b"".join(parts)
    if len(body) < 128:
        return bytes([tag, len(body)]) + body
    length = to_bytes(len(body), (len(body).bit_length() + 7) // 8)
    return bytes([tag, 128 + len(length)]) + length + body


def signed_bytes(value: int) -> bytes:
    return to_bytes(value, value.bit_length() // 8 + 1)


def der_integers(*values: int) -> bytes:
    return b"".join(der(2, signed_bytes(value)) for value in values)


def pkcs8(algorithm: bytes, key: bytes) -> bytes:
    return der(0x30, der_integers(0), algorithm, der(4, key))


def spki(algorithm: bytes, key: bytes) -> bytes:
    return der(0x30, algorithm, der(3, b"\0", key))


RSA_ALGORITHM = der(0x30, der(6, bytes.fromhex("2a864886f70d010101")), der(5))


def dh_algorithm(p: int) -> bytes:
    return der(0x30, der(6, bytes.fromhex("2a864886f70d010301")), der(0x30, der_integers(p, 2)))


# RSA


@dataclass(frozen=True)
class RsaKey:
    p: int
    q: int

    @property
    def n(self) -> int:
        return self.p * self.q

    @property
    def size(self) -> int:
        return (self.n.bit_length() + 7) // 8

    def encrypt(self, block: bytes) -> bytes:
        return to_bytes(pow(int.from_bytes(block, "big"), E, self.n), self.size)

    def numbers(self) -> dict[str, int]:
        p, q = self.p, self.q
        d = pow(E, -1, math.lcm(p - 1, q - 1))
        return dict(n=self.n, e=E, d=d, p=p, q=q, dp=d % (p - 1), dq=d % (q - 1), qi=pow(q, -1, p))

    def pkcs1_private(self) -> bytes:
        return der(0x30, der_integers(0, *self.numbers().values()))

    def jwk(self) -> str:
        members = {
            name: base64.urlsafe_b64encode(signed_bytes(value).lstrip(b"\0")).decode().rstrip("=")
            for name, value in self.numbers().items()
        }
        return json.dumps({"kty": "RSA", **members}, separators=(",", ":"))

    def sign_pss(self, message: bytes, salt: bytes) -> bytes:
        """With SHA-256."""
        bits = self.n.bit_length() - 1
        size = (bits + 7) // 8 - 33
        digest = sha256(bytes(8), sha256(message), salt)
        masked = xor((b"\x01" + salt).rjust(size, b"\0"), mgf1("sha256", digest, size))
        block = int.from_bytes(masked + digest + b"\xbc", "big") % (1 << bits)
        return to_bytes(pow(block, self.numbers()["d"], self.n), self.size)

    def pkcs1_public(self) -> bytes:
        return der(0x30, der_integers(self.n, E))

    def ssh_wire(self) -> bytes:
        fields = (b"ssh-rsa", signed_bytes(E), signed_bytes(self.n))
        return b"".join(to_bytes(len(field), 4) + field for field in fields)

    def age_tag(self) -> str:
        return unpadded_base64(hashlib.sha256(self.ssh_wire()).digest()[:4])


def mgf1(hash_name: str, seed: bytes, size: int) -> bytes:
    blocks = (hashlib.new(hash_name, seed + to_bytes(i, 4)).digest() for i in range(size))
    return b"".join(blocks)[:size]


def oaep_data(key: RsaKey, hash_name: str, label: bytes, message: bytes) -> bytes:
    digest = hashlib.new(hash_name, label).digest()
    return digest + (b"\x01" + message).rjust(key.size - 2 * len(digest) - 1, b"\0")


def oaep_mask(mgf1_hash: str, seed: bytes, data: bytes) -> bytes:
    """The block, but for its leading zero."""
    masked = xor(data, mgf1(mgf1_hash, seed, len(data)))
    return xor(seed, mgf1(mgf1_hash, masked, len(seed))) + masked


# Diffie-Hellman groups, from the formula in RFC 7919 and RFC 3526

PRECISION = 8300


def scaled_e() -> int:
    return sum((1 << PRECISION) // math.factorial(k) for k in range(1100))


def scaled_pi() -> int:
    def arctan_of_inverse(x: int) -> int:
        terms = [(1 << PRECISION) // (x ** (2 * k + 1) * (2 * k + 1)) for k in range(1900)]
        return int(sum(terms[0::2]) - sum(terms[1::2]))

    return 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)


def group_prime(bits: int, constant: int, offset: int) -> int:
    middle = (constant >> (PRECISION - (bits - 130))) + offset
    return (1 << bits) - (1 << (bits - 64)) + (middle << 64) - 1


# ChaCha20-Poly1305 (RFC 8439) and age


def chacha20_block(key: bytes, counter: int, nonce: bytes) -> bytes:
    start = struct.unpack("<16I", b"expand 32-byte k" + key + struct.pack("<I", counter) + nonce)
    x = list(start)
    for diagonal, i in itertools.product([0, 1] * 10, range(4)):
        a, b, c, d = (4 * row + (i + row * diagonal) % 4 for row in range(4))
        for total, addend, mixed, turn in ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)):
            x[total] = (x[total] + x[addend]) % 2**32
            word = x[mixed] ^ x[total]
            x[mixed] = (word << turn | word >> (32 - turn)) % 2**32
    return struct.pack("<16I", *((u + v) % 2**32 for u, v in zip(x, start)))


def seal(key: bytes, nonce: bytes, plaintext: bytes) -> bytes:
    stream = b"".join(chacha20_block(key, i, nonce) for i in range(len(plaintext) // 64 + 2))
    ciphertext = xor(plaintext, stream[64:])
    r = int.from_bytes(stream[:16], "little") & 0x0FFFFFFC0FFFFFFC0FFFFFFC0FFFFFFF
    covered = ciphertext + bytes(-len(ciphertext) % 16) + struct.pack("<QQ", 0, len(ciphertext))
    total = 0
    for at in range(0, len(covered), 16):
        total = (total + int.from_bytes(covered[at : at + 16] + b"\x01", "little")) * r % (2**130 - 5)
    tag: int = (total + int.from_bytes(stream[16:32], "little")) % 2**128
    return ciphertext + tag.to_bytes(16, "little")


def age_file(seeds: dict[RsaKey, bytes], file_key: bytes, nonce: bytes, plaintext: bytes) -> bytes:
    header = "age-encryption.org/v1\n"
    for key, seed in seeds.items():
        data = oaep_data(key, "sha256", b"age-encryption.org/v1/ssh-rsa", file_key)
        body = unpadded_base64(key.encrypt(oaep_mask("sha256", seed, data)))
        header += f"-> ssh-rsa {key.age_tag()}\n"
        header += "".join(body[at : at + 64] + "\n" for at in range(0, len(body) + 1, 64))
    header += "---"
    mac = hmac.digest(hkdf(file_key, b"", b"header"), header.encode(), "sha256")

    chunks = [plaintext[at : at + 65536] for at in range(0, max(len(plaintext), 1), 65536)]
    payload_key = hkdf(file_key, nonce, b"payload")
    payload = b"".join(
        seal(payload_key, to_bytes(i, 11) + bytes([i + 1 == len(chunks)]), chunk)
        for i, chunk in enumerate(chunks)
    )
    return f"{header} {unpadded_base64(mac)}\n".encode() + nonce + payload


def age_armor(file: bytes) -> bytes:
    lines = (base64.b64encode(file[at : at + 48]) + b"\n" for at in range(0, len(file), 48))
    marker = b"-----%s AGE ENCRYPTED FILE-----\n"
    return marker % b"BEGIN" + b"".join(lines) + marker % b"END"
