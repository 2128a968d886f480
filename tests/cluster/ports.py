"""usage: ports.py COUNT

Prints free loopback ports from below the range that the system hands out, so none is taken before its use."""

import random
import socket
import sys
from itertools import islice


def is_free(port):
    with socket.socket() as probe:
        try:
            probe.bind(("127.0.0.1", port))
        except OSError:
            return False
    return True


print(*islice(filter(is_free, random.sample(range(20000, 30000), 1000)), int(sys.argv[1])))
