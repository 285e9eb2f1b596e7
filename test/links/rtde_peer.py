"""An RTDE client that shares no code with Taktline: it follows the steps of the maker's recorder, and prints JSON."""
import json
import socket
import struct
import sys

FORMATS = {"DOUBLE": "d", "INT32": "i", "UINT32": "I", "UINT64": "Q", "VECTOR3D": "3d", "VECTOR6D": "6d", "VECTOR6INT32": "6i"}
port, frequency, names = int(sys.argv[1]), float(sys.argv[2]), sys.argv[3]
stream = socket.create_connection(("127.0.0.1", port)).makefile("rwb")


def receive(wanted):
    while True:
        size, kind = struct.unpack(">HB", stream.read(3))
        payload = stream.read(size - 3)
        if kind == ord(wanted):
            return payload


def ask(kind, payload=b""):
    stream.write(struct.pack(">HB", len(payload) + 3, ord(kind)) + payload)
    stream.flush()
    return receive(kind)


assert ask("V", b"\0\2") == b"\1"
assert len(ask("v")) == 16
types = ask("O", struct.pack(">d", frequency) + names.encode())[1:].decode().split(",")
assert ask("S") == b"\1", types
samples = []
for _ in range(50):
    payload, sample = receive("U")[1:], {}
    for name, kind in zip(names.split(","), types):
        layout = struct.Struct(">" + FORMATS[kind])
        sample[name], payload = layout.unpack(payload[: layout.size]), payload[layout.size :]
    assert payload == b""
    samples.append(sample)
assert ask("P") == b"\1"
print(json.dumps({"types": dict(zip(names.split(","), types)), "samples": samples}))
