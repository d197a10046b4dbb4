"""pySerial at the far end of an RFC 2217 connection on the loopback interface.

    server [SLOWEST]   serves loop:// to one client; prints its port, then each change of state
    client PORT        plays a fixed dialogue, and prints what it hears
"""
import socket
import sys
import types

import serial
import serial.rfc2217


def serve(slowest: int) -> None:
    line = serial.serial_for_url("loop://", timeout=0)
    configure = line._reconfigure_port

    def refuse_low_speeds() -> None:
        if line.baudrate < slowest:
            raise ValueError("too slow")
        configure()

    line._reconfigure_port = refuse_low_speeds
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(60)
        print(f"{listener.getsockname()[1]} is the port", flush=True)
        connection = listener.accept()[0]
    manager = serial.rfc2217.PortManager(line, types.SimpleNamespace(write=connection.sendall))
    shown = ""
    while received := connection.recv(1):
        for byte in manager.filter(received):
            connection.sendall(b"".join(manager.escape(byte)))
        manager.check_modem_lines()
        state = (f"{line.baudrate} {line.bytesize}{line.parity}{line.stopbits} "
                 f"break={line.break_condition}")
        if state != shown:
            print(shown := state, flush=True)


def play(port: str) -> None:
    with serial.serial_for_url(f"rfc2217://127.0.0.1:{port}", 110, 7, "E", 2, timeout=60) as line:
        line.write(b"A\r\0")
        line.break_condition = True
        line.break_condition = False
        line.dtr = False
        heard = line.read(2)
        print(f"{heard.hex()} cts={line.cts} dsr={line.dsr} cd={line.cd}")


if sys.argv[1] == "server":
    serve(int(sys.argv[2]) if len(sys.argv) > 2 else 0)
else:
    play(sys.argv[2])
