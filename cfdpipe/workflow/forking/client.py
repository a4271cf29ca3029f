"""A job's command as the stand-in for a forked job. It imports little, to start fast."""

import json
import os
import signal
import socket
import struct
from contextlib import suppress

SERVER = "CFDPIPE_JOB_SERVER"
"""The environment variable with the name of an abstract socket, of which a kill leaves nothing."""


def is_own_user(peer: socket.socket) -> bool:
    """An abstract socket has no permissions, so each end checks the other."""
    credentials = peer.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("iII"))
    return struct.unpack("iII", credentials)[1] == os.geteuid()


def hand_over(words: list[str]) -> int | None:
    """The exit code of the forked job, as a shell gives it, or None if no server took the job."""
    if not (name := os.environ.pop(SERVER, "")):
        return None
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(f"\0{name}")
            if not is_own_user(server):
                return None
            request = {"words": words, "folder": os.getcwd(), "environment": dict(os.environ)}  # noqa: PTH109
            socket.send_fds(server, [b"\0"], [1, 2])
            server.sendall(json.dumps(request).encode() + b"\n")
            if not server.recv(1):
                return None
        except OSError:
            return None

        def pass_on(number: int, frame: object) -> None:
            with suppress(OSError):
                server.send(bytes([number]))

        before = signal.signal(signal.SIGINT, pass_on)
        try:
            return server.recv(1)[0]
        except (OSError, IndexError):
            return 128 + signal.SIGKILL  # nothing else keeps the job's attendant from answering
        finally:
            signal.signal(signal.SIGINT, before)
