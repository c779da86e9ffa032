"""Runs a command in a real pseudo-terminal, and answers its questions.

    python terminal.py FOLDER '[["awaited text", "keys"], ...]' COMMAND...

Prints the exit status and all that the terminal was sent, as JSON.
"""

import fcntl
import json
import os
import pty
import select
import signal
import struct
import sys
import termios
import time

PATIENCE_S = 120
# A prompt draws itself a moment before it listens.
SETTLE_S = 0.3


def read_more(terminal: int) -> bytes:
    """Gives nothing once the command has ended or has fallen silent."""
    try:
        return os.read(terminal, 65536) if select.select([terminal], [], [], PATIENCE_S)[0] else b""
    except OSError:
        return b""


def main() -> None:
    folder, script, *command = sys.argv[1:]
    pid, terminal = pty.fork()
    if pid == 0:
        os.chdir(folder)
        os.execve(command[0], command, {**os.environ, "TERM": "xterm"})
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("HHHH", 40, 200, 0, 0))
    steps: list[list[str]] = json.loads(script)
    screen, answered = b"", 0
    while more := read_more(terminal):
        screen += more
        if steps and steps[0][0].encode() in screen[answered:]:
            time.sleep(SETTLE_S)
            answered = len(screen)
            os.write(terminal, steps.pop(0)[1].encode())
    time.sleep(SETTLE_S)
    os.kill(pid, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    print(json.dumps({"status": status, "screen": screen.decode(errors="replace"), "unasked": steps}))


if __name__ == "__main__":
    main()
