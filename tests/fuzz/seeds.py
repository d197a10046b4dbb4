"""Makes the fuzzers' seeds from the fixtures: seeds.py MARKSPACE FOLDER.

The program renders a few dialogues in the formats that it writes; the others are laid out here.
"""

import gzip
import io
import json
import re
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Iterator

SOURCE = Path(__file__).resolve().parents[2]
SUITES = SOURCE / "conformance" / "suites"
RATE = 2400  # what the entries give a file that states no sample rate
DIALOGUE = """markspace trace 1
line switcher 110 7E2
line station 110 7E2
switcher: DLE A | station: CAN[bad-parity] | switcher: "Hi" BREAK(300ms) 20ms EOT
"""
TELNET = (b"\xff\xfb\x2c\xff\xfd\x00\xff\xfa\x2c\x01\0\0\0\x6e\xff\xf0\xff\xfa\x2c\x02\x07\xff\xf0",
          b"\xff\xfd\x2c\xff\xfa\x2c\x64timed-break\xff\xf0\xff\xfa\x2c\x6b\x30\xff\xf0",
          b"\x10A\r\0\xff\xff\xff\xf3\xff\xfa\x2c\x05\x05\xff\xf0\xff\xfa\x2c\x05\x06\xff\xf0",
          b"\xff\xfa\x2c\x6a\x14\xff\xf0\x18\xff\xfa\x2c\x6a\x00\xff\xf0\xff\0\0\xff\0A")
PROFILE = """format: 1
suite: {}
strict: true
invert: no
echo: none
options: {{start: idle}}
map: {{line: {{invert: false}}}}
equipment: {{vendor: V, model: M, serial_number: 010}}
report: {{number: 1, remarks: "two\\nlines"}}
"""
SCRIPTED = """format: 1
name: t
title: t
lines: {a: &l {baud: 110, bits: 7, parity: even, stop: 2}, b: *l}
leads: {on: {from: a, circuit: rts}}
options: {codes: {type: codes, default: "A:x,B"}, wait: {type: duration, default: 2 intervals}}
classes: {call: ENQ A..C}
define: {"twice(x)": 2 * x}
variables: {n: number, seen: flag per code}
state:
  line:
    modes: [idle, asked]
    steps:
      - {on: a call, is: poll, to: asked, do: "n = n + 1; seen(char) = true"}
      - {in: asked, after: wait, to: idle, say: "{n} polls"}
pages: {p: {columns: 9, lines: 3, screen: yes, moves: [{on: a CR, do: return down}]}}
rules:
  - {id: r, clause: c, role: b, level: required, says: s, when: poll, reply: ACK|NAK, within: 1 s}
texts: {t: STX "HI" ETX}
procedures: {rest: [pause: wait]}
devices: {both: {reactions: [{on: poll, steps: [run: rest, send: $(if fault(r) then X else ACK)]}]}}
tests:
  - {id: c, role: both, says: s, exercises: r, steps: [
      {repeat: twice(1), steps: [send: ENQ, {wait: peer any, within: 1 s, else: [skip: none]}]},
      {if: n > 1, then: [send: "BREAK(300ms) A[bias=8%]*2"]}, {quiet: wait, within: 2 s}]}
"""

Seeds = Iterator[bytes]


def markspace(*words: str) -> bytes:
    return subprocess.run([sys.argv[1], *words], check=True, capture_output=True).stdout


def render(trace: str, extension: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.trace").write_text(trace)
        rate = ["--samplerate", str(RATE)] if trace == DIALOGUE else []
        markspace("synth", f"{folder}/in.trace", "-o", f"{folder}/out.{extension}", *rate)
        return Path(folder, f"out.{extension}").read_bytes()


def cases(suite: str = "*") -> Iterator[str]:
    """Each case of the fixtures, as a trace by itself."""
    for path in sorted(SOURCE.glob(f"fixtures/{suite}/*.trace")):
        common, *rest = re.split(r"(?m)^case .*\n", path.read_text())
        yield from (common + case for case in rest or [""])


def members(packed: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def changes(samples: bytes) -> list[tuple[int, int]]:
    return [(n, word) for n, word in enumerate(samples) if not n or word != samples[n - 1]]


def voltages(samples: bytes) -> bytes:
    return b"".join(struct.pack("<f", 3.3 * (word & 1)) for word in samples)


def zips(session: bytes, samples: bytes) -> Seeds:
    header = (b"[version]\nversion = %d\n[header]\ndevice mode = 0\ntotal samples = %d\n"
              b"total probes = 1\nsamplerate = 2400 Hz\nprobe0 = TX\n")
    device = b"[device 1]\ncapturefile=logic-1\nsamplerate=2.4 kHz\nunitsize=1\nprobe1=TX\n"
    bits = sum((word & 1) << n for n, word in enumerate(samples[:1024])).to_bytes(128, "little")
    for parts in (
        members(session),
        {"version": b"1", "metadata": device, "logic-1": samples},
        {"version": b"2", "metadata": device + b"total analog=1\nanalog2=V\n",
         "logic-1-1": samples[:300], "logic-1-2": samples[300:600],
         "analog-1-2-1": voltages(samples[:600])},
        {"header": header % (2, 1024), "L-0/0": bits[:64], "L-0/1": bits[64:]},
        {"header": header % (1, 900), "data": b"".join(bytes([w, 0]) for w in samples[:900])},
    ):
        yield b"".join(b"\n== %s\n%s" % (name.encode(), part) for name, part in parts.items())
        for method in zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED:
            packed = io.BytesIO()
            with zipfile.ZipFile(packed, "w", method) as archive:
                for name, part in parts.items():
                    archive.writestr(zipfile.ZipInfo(name), part, method)
            yield packed.getvalue()
            yield packed.getvalue()[:-30]


def saleae_sessions(samples: bytes) -> Seeds:
    edges = [n for n, _ in changes(bytes(word & 1 for word in samples))] + [len(samples)]
    lengths = [end - begin - 1 for begin, end in zip(edges, edges[1:])]
    runs = b"".join(bytes([0x40 | n >> 7, n & 0x7F] if n > 63 else [n]) for n in lengths)
    settings = [{"title": title, "setting": {"value": value}} for title, value in (
        ("Input Channel", 0), ("Bit Rate", 110), ("Bits per Frame", 7), ("Parity Bit", 1),
        ("Stop Bits", 2), ("Significant Bit", 1), ("Signal inversion", 0), ("Mode", 0))]
    meta = {"data": {"analyzers": [{"type": "Async Serial", "settings": settings}],
                     "rowsSettings": [{"name": "TX", "channel": {"deviceChannel": 0}}]}}
    size = len(samples)
    for version in 1, 2, 3:
        line = b"<SALEAE>" + struct.pack("<IIBdQdBBQ", version, 100, 1, RATE, 1, 0.5, 0, 0, 2)
        for begin in 0, size + 9:
            if version == 1:
                line += struct.pack("<6Q", begin, begin + size, size, RATE, 1, len(runs)) + runs
                line += struct.pack("<3QI", 1, 0, 0, 1)
            else:
                line += struct.pack("<QQHQ", begin, begin + size, 1, len(runs)) + runs
        yield b"\n== digital-0.bin\n%s\n== digital-1.bin\n%s\n== meta.json\n%s" % (
            line, line, json.dumps(meta).encode())


def tables(samples: bytes, characters: list[tuple[float, int]]) -> Iterator[str]:
    edges = [(n, n / RATE, word & 1, word >> 1) for n, word in changes(samples)]
    even = [(n, n / RATE, word & 1, 3.3 * (word & 1)) for n, word in enumerate(samples[:1500:5])]
    for heading, row in (
        ("Time [s],Channel 0,Channel 1", "{1:.9f},{2},{3}"),
        ("Sample, TX, RX", "{0}, {2}, {3}"),
        ("sep=;\nTime [ms];\"TX\"", "{0},5;{2}"),
        ("Time [s],TX", "2024-02-29T23:59:0{1:.6f}+01:00,{2}"),
        ("; Sample rate: 2400 Hz\nTime(s), 0", "{1:.6e},{2}"),
    ):
        yield "\n".join([heading] + [row.format(*edge) for edge in edges]) + "\n"
    for heading, row in (
        ("; CSV generated by libsigrok\n; Channels (1/8): D0\n; Samplerate: 480 Hz\nlogic", "{2}"),
        ("X,CH1,Start,Increment,\nSequence,Volt,-1.0e-01,2.0833e-03", "{0},{3},"),
        ("#,Time(ms),CH1(mV)", "{0},-{1:.6f},{3}"),
        ("Source,CH1\nSecond,Volt", "{1:.6f},{3}"),
        ("x-axis,1\nsecond,mV", "{1:.6f},{3}e3"),
        ("Record Length,300,,0,3.3\nSample Interval,0.0004,,0.0001,3.3", ",,,1{1:.6f},{3}"),
    ):
        yield "\r\n".join([heading] + [row.format(*sample) for sample in even])
    for heading, row in (
        ("name,type,start_time,duration,data,error", '"Async Serial","data",{0},0.09,0x{1:02X},'),
        ("Time [s], Analyzer Name, Decoded Protocol Result", "{0},Serial,'{1}' (parity error)"),
        ("Time [s],Value,Parity Error,Framing Error", "{0},0b{1:08b},,Error"),
        ("Time [s],Value,Parity Error,Framing Error", "{0},COMMA (0x2C),Error,"),
        ("Id,Time[s],0:UART: RX/TX,0:UART: Warnings", "1,{0},{1:02X},\n2,{0},,Frame error"),
    ):
        yield "\n".join([heading] + [row.format(*each) for each in characters]) + "\n"


def binaries(samples: bytes) -> Seeds:
    times = [n / RATE for n, _ in changes(bytes(word & 1 for word in samples))[1:]]
    edges = struct.pack(f"<ddQ{len(times)}d", 0, len(samples) / RATE, len(times), *times)
    analog = struct.pack("<QQ", 1, 600) + voltages(samples[:600])
    yield samples
    yield b"".join(struct.pack("<QH", *change) for change in changes(samples))
    yield b"<SALEAE>" + struct.pack("<III", 0, 0, 1) + edges
    yield b"<SALEAE>" + struct.pack("<IIQId", 1, 0, 1, 1, RATE) + edges
    yield b"<SALEAE>" + struct.pack("<IIdQ", 0, 1, 0, RATE) + analog
    yield b"<SALEAE>" + struct.pack("<IIQddd", 1, 1, 1, 0, 0, RATE) + analog
    yield render(DIALOGUE, "wav")[:4000]


def network(link: int, link_header: bytes, version: int, protocol: int, *payloads: bytes) -> bytes:
    """Two ends take turns, after a handshake if this is TCP."""
    out = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link)
    ports, sent = (50001, 4002), [0xFFFFFFFD, 7000]
    for i, payload in enumerate((b"", b"") + payloads):
        own, other = i % 2, 1 - i % 2
        body = struct.pack(">HH", ports[own], ports[other])
        if protocol == 6:
            flags = (2, 18, 16)[min(i, 2)]
            body += struct.pack(">IIBBHI", sent[own] % 2**32, sent[other] % 2**32, 80, flags, 99, 0)
            sent[own] += len(payload) + (i < 2)
        else:
            body += struct.pack(">HH", 8 + len(payload), 0)
        body += payload
        if version == 4:
            ip = struct.pack(">HHIBBHII", 0x4500, 20 + len(body), 0, 9, protocol, 0, own, other)
        else:
            ip = struct.pack(">IHBB4Q", 6 << 28, len(body), protocol, 9, 1, own, 1, other)
        packet = link_header + ip + body
        out += struct.pack("<IIII", 1700000000 + i, 0, len(packet), len(packet)) + packet
    return out


# A transfer's type, its endpoint, any setup packet in hex, and its data.
Transfer = tuple[int, int, str, bytes]
CODING: Transfer = (2, 0, "2120000000000700", b"\x6e\0\0\0\2\2\7")
STATE: Transfer = (1, 0x83, "", b"\xa1\x20\0\0\0\0\2\0\xa7\0")
ADAPTERS: list[list[Transfer]] = [
    [(2, 0x80, "8006000200004000", bytes.fromhex(
        "09040000010202010009040100020a0000000705810240000007050202400000")),
     CODING, (2, 0, "2122030000000000", b""), (2, 0, "21232c0100000000", b""), STATE],
    [(2, 0, "4001080000000000", b""), CODING, STATE],
    [(2, 0x80, "8006000100001200", bytes.fromhex("120100020000004003040160000601020301")),
     (2, 0, "4004074200000000", b""), (2, 0, "4003384100000000", b""),
     (2, 0, "4009010000000000", b""), (3, 0x81, "", b"\x11\x60"), (3, 0x81, "", b"\1\x74A\0")],
    [(2, 0, "411e000000000400", b"\x2c\1\0\0"), (2, 0, "4103220700000000", b""),
     (2, 0x80, "c108000000000100", b"\x10"), (2, 0, "4115ec0000000000", b""),
     (3, 0x81, "", b"\xec\0\xec\1\4A\xec\2\x10\xec\3\x80")],
    [(2, 0, "409a121382b20000", b""), (2, 0, "409a1825c3000000", b""),
     (2, 0, "40a49fff00000000", b""), (1, 0x83, "", b"\x08\x7d\x97\xee")],
]


def urb(link: int, transfer: Transfer, back: bool) -> bytes:
    kind, endpoint, setup_hex, data = transfer
    setup = b"" if back else bytes.fromhex(setup_hex)
    data = data if back == (endpoint >= 0x80) else b""
    if link == 220:
        return struct.pack("<QcBBBH?x12xiII8s16x", 7, b"C" if back else b"S", kind, endpoint, 5, 1,
                           not setup, 0, len(data), len(data), setup) + data
    stage = bytes([3 * back]) if kind == 2 else b""
    return struct.pack("<HQIHBHHBBI", 27 + len(stage), 7, 0, 9, back, 1, 5, endpoint, kind,
                       len(setup + data)) + stage + setup + data


def block(kind: int, body: bytes) -> bytes:
    body += bytes(-len(body) % 4)
    return struct.pack("<II", kind, 12 + len(body)) + body + struct.pack("<I", 12 + len(body))


def usb(link: int, transfers: list[Transfer]) -> bytes:
    """In pcapng, with an Ethernet interface beside it."""
    out = block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))
    out += block(1, struct.pack("<HHIHHI", link, 0, 0, 9, 1, 3)) + block(1, struct.pack("<Q", 1))
    out += block(6, struct.pack("<5I", 1, 0, 0, 14, 14) + bytes(14))
    for i, transfer in enumerate(transfers + [(3, 2, "", b"\x90A"), (3, 0x81, "", b"\1`\x18")]):
        for back in False, True:
            packet = urb(link, transfer, back)
            out += block(6, struct.pack("<5I", 0, 0, 99 * i, len(packet), len(packet)) + packet)
    return out


def packets() -> Seeds:
    plain = (b"\x90A", b"\x18", b"Hi\x84", b"\x06")
    yield render(DIALOGUE, "pcap")
    yield network(101, b"", 4, 6, *TELNET)
    yield network(1, bytes(12) + b"\x81\0\0\7\x86\xdd", 6, 6, *plain)
    yield network(113, bytes(14) + b"\x08\0", 4, 17, *plain)
    yield network(0, b"\2\0\0\0", 4, 6, *plain)
    yield from (usb(link, transfers) for link in (220, 249) for transfers in ADAPTERS)


def suites() -> Seeds:
    """Whole files, and cuts with one rule each, which load many times faster."""
    yield SCRIPTED.encode()
    for path in sorted(SUITES.rglob("*.yaml")):
        text = path.read_text()
        yield text.encode()
        head, _, rest = text.partition("\nrules:\n")
        rules = re.split(r"(?m)^\w", rest)[0]
        for rule in re.split(r"(?m)^(?=  - id:)", rules)[1:]:
            yield f"{head}\nrules:\n{rule}".encode()


def judged(names: list[str]) -> Seeds:
    for index, name in enumerate(names):
        for number, case in enumerate(cases(name)):
            yield bytes([index]) + case.encode()
            if number % 20 == 0:
                yield from (bytes([index]) + render(case, kind) for kind in ("vcd", "pcap"))


def profiles(names: list[str]) -> Iterator[str]:
    yield from (path.read_text() for path in sorted(SOURCE.glob("fixtures/*/*.yaml")))
    for name in names:
        yield PROFILE.format(name)
        for line in sorted(set(re.findall(r"(?m)^set (.*)", "".join(cases(name))))):
            options = "".join(f"  {word.replace('=', ': ', 1)}\n" for word in line.split())
            yield f"suite: {name}\noptions:\n{options}"


def main() -> None:
    names = sorted(path.stem for path in SUITES.glob("*.yaml"))
    session, dump = render(DIALOGUE, "sr"), render(DIALOGUE, "vcd")
    samples = members(session)["logic-1-1"][600:]  # most of the opening idle left off
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(dump)
        lines = markspace("decode", file.name, "-b", "110", "-f", "7E2", "--format", "jsonl")
    events = [json.loads(line) for line in lines.splitlines()]
    characters = [(each["time_s"], each["value"]) for each in events if each["type"] == "char"]
    texts = list(tables(samples, characters))
    exports = [each for each in binaries(samples) if each.startswith(b"<SALEAE>")]
    extras = b"$var wire 1 long_id a [0] $end $var real 64 % r $end $enddefinitions"
    entries = {
        "vcd": [dump, dump.decode().encode("utf-16"),
                dump.replace(b"$enddefinitions", extras) + b"b1 long_id r1.5 % x! $dumpoff $end"],
        "zip": [*zips(session, samples), *saleae_sessions(samples)],
        "gzip": [gzip.compress(part[:99], mtime=0) + gzip.compress(part[99:], mtime=0)
                 for part in (dump, session, texts[0].encode(), render(DIALOGUE, "pcap"))],
        "folder": [first + b"\n== " + second for first in exports for second in exports],
        "csv": [text.encode() for text in texts] + [texts[0].encode("utf-16")],
        "binary": binaries(samples),
        "pcap": packets(),
        "streams": TELNET,
        "trace": (case.encode() for case in cases()),
        "check": judged(names),
        "profile": (text.encode() for text in profiles(names)),
        "suite": suites(),
    }
    for entry, seeds in entries.items():
        folder = Path(sys.argv[2], entry)
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds):
            (folder / f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    main()
