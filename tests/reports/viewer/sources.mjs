// Each kind of capture, as the page shows it. All are synthetic, but for those from ../shared.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { DEMO, markspace, SOURCE } from "./browser.mjs";
import { check, holds, near, reader } from "./checks.mjs";

function file(name, contents) {
    writeFileSync(name, contents);
    return name;
}

const trace = (name, ...lines) => file(name, ["markspace trace 1", ...lines, ""].join("\n"));

/** RTAC serial records, each stamped with the last of the bytes that it holds. */
function receivedBytes(name, records) {
    const RX_END = 4;
    const header = Buffer.from("a1b2c3d40002000400000000000000000000ffff000000fa", "hex");
    const packets = records.map(([seconds, text]) => {
        const packet = Buffer.concat([Buffer.alloc(28), Buffer.from(text)]);
        for (const place of [0, 16]) packet.writeUInt32BE(seconds, place);
        for (const place of [8, 12]) packet.writeUInt32BE(packet.length - 16, place);
        packet[24] = RX_END;
        return packet;
    });
    return file(name, Buffer.concat([header, ...packets]));
}

check("hostile text stays text, and a waiver is shown", async () => {
    const sent = "</script><img src=x onerror=alert(1)><!--";
    const name = trace(
        "<img src=x onerror=alert(2)>.trace",
        "line switcher 110 7E2",
        "line station 110 7E2",
        `switcher: BREAK(300ms) 1s "${sent}"`,
    );
    const reason = "<script>alert(3)</script> &amp; <b>";
    const profile = `format: 1\nsuite: 85a\nwaive: {break-length: "${reason}"}\n`;
    await reader.view(name, "--profile", file("waiver.yaml", profile));
    assert.equal(await reader.text("h1"), name);
    holds((await reader.texts(".sent")).join("").replaceAll(" ", ""), sent.replaceAll(" ", ""));
    assert.equal(await reader.search(sent), "1 match");
    await reader.go(`finding=1&q=${encodeURIComponent(sent)}`);
    holds(await reader.text("#detail"), "FAIL, WAIVED", reason);
    holds(await reader.drawn(), "break-length (waived)");
    assert.equal(await reader.page.locator("img, #page script, #detail b").count(), 0);
});

check("five-bit code is text, in the case that an earlier shift left", async () => {
    // By ITU-T S.1: R Y space FIGS 1 2, and after a pause the figure on the Z key, LTRS, E.
    const name = trace(
        "five.trace",
        "line loop 50 5N1.5",
        "loop: hex(0A 15 04 1B 17 13) 2s hex(11 1F 01)",
    );
    await reader.view(name, "-b", "50", "-f", "5N1.5");
    assert.deepEqual(await reader.texts(".sent"), ["RY 12", "+E"]);
    holds(await reader.drawn(), "FIGS", "LTRS");
    for (const query of ["ry 12", "FIGS", "1B 17", "0x0A"])
        assert.equal(await reader.search(query), "1 match", query);
    await reader.view(name, "-b", "50", "-f", "5N1.5", "--figures", "us", "--from", "2s");
    assert.deepEqual(await reader.texts(".sent"), ['"E']);
});

check("tones have their carrier as a lead", async () => {
    const name = trace(
        "call.trace",
        "line processor 300 7E1",
        "line terminal 300 7E1",
        "lead carrier on",
        'processor: "AB1" STX "HI" EOT | carrier: 150ms off',
    );
    markspace("synth", name, "-o", "call.wav", "--modem", "bell103");
    await reader.view(
        "call.wav",
        "-s",
        "dct500",
        "-m",
        "processor=originate",
        "-m",
        "terminal=answer",
    );
    holds(await reader.drawn(), "carrier", "ON", "OFF", "STX");
    await reader.press("n");
    const measured = (await reader.drawn()).find((text) => /^measured \d/.test(text));
    near(parseFloat(measured.split(" ")[1]), 150, 1);
});

check("bytes that were stamped together are put back to back, and keep their doubt", async () => {
    const name = receivedBytes("bytes.pcap", [
        [100, "A"],
        [105, "0123456789X"],
    ]);
    await reader.view(name, "-c", "rx", "-b", "110", "-f", "8N2", "--uncertainty", "1ms");
    await reader.go("from=3&to=6");
    // The first came ten characters before the last, from a sender that may be 3 % off.
    const [, time] = (await reader.texts(".entry time")).map(parseFloat);
    holds(await reader.tip(time + 0.05, "characters"), "0x30", "31 ms earlier or 31 ms later");
    await reader.click(time, "rx");
    await reader.click(time + 1, "rx");
    holds(await reader.text("#measure"), "1 s ± 31 ms 110 units 10 characters");
});

check("an analog source has its voltage, and bounce is no displacement", async () => {
    // U at 100 baud, a sample each 0.1 ms. Each rise falls back from 0.2 ms to 0.7 ms after it.
    const rows = Array.from({ length: 3000 }, (_, i) => {
        const unit = Math.floor(i / 100) - 10;
        const bounces = i % 100 >= 2 && i % 100 < 7;
        const mark = unit < 0 || unit > 9 || (unit % 2 && !bounces);
        return `${(i / 1e4).toFixed(4)},${mark ? 5 : 0}`;
    });
    await reader.view(
        file("scope.csv", ["Time (s),line (V)", ...rows].join("\n")),
        "-b",
        "100",
        "-f",
        "8N1",
    );
    await reader.go("from=0.09&to=0.21");
    const drawn = await reader.drawn();
    holds(drawn, "voltage", "0 to 5 V", "threshold 2.5 V", "U  0x55");
    assert.deepEqual(
        drawn.filter((text) => /^[+−]?[\d.]+ %$/.test(text)),
        Array(9).fill("0 %"),
    );
    holds(await reader.tip(0.115, "voltage"), "5 V");
});

check("zoomed out, no finding vanishes", async () => {
    // A report keeps only the first 100 findings of a rule.
    const name = trace(
        "many.trace",
        "line switcher 110 7E2",
        "line station 110 7E2",
        "switcher: (BREAK(300ms) 10ms DEL ETX EOT 1s)*250 1h EOT",
    );
    await reader.view(name, ...DEMO.slice(1));
    await reader.page.selectOption("#rule", "85a/break-length");
    await reader.settle();
    assert.equal(await reader.page.getAttribute(".finding", "aria-setsize"), "250");
    const total = (await reader.texts(".chip")).reduce(
        (sum, text) => sum + Number(text.match(/\d+/)),
        0,
    );
    const drawn = await reader.drawn();
    const signs = drawn.flatMap((text, i) =>
        /^[×!?]$/.test(text) ? Number(drawn[i + 1]) || 1 : [],
    );
    assert.equal(
        signs.reduce((sum, count) => sum + count),
        total,
    );
});

check(
    "real Modbus and DMX512 captures have the faults that another decoder found",
    async (test) => {
        const folder = `${SOURCE}../shared/captures/buses`;
        if (!existsSync(folder)) return test.skip("../shared is absent");
        await reader.view(
            `${folder}/modbus-flowmeter.sr`,
            "-s",
            "modbus-rtu",
            "-m",
            "line=RXTX",
            "--set",
            "baud=9600",
            "--set",
            "frame=8N2",
        );
        await reader.go("hide=inconclusive");
        assert.deepEqual(await reader.texts(".finding b"), Array(9).fill("t35"));
        await reader.press("n");
        holds(await reader.drawn(), "fields", "allowed: at least 4.01 ms (SL 2.5.1.1)");
        await reader.view(`${folder}/dmx-udmx.sr`, "-s", "dmx512", "-m", "transmitter=DMX+");
        // Its thousands of inconclusive slots do not bury them.
        assert.equal(await reader.page.getAttribute(".finding", "aria-setsize"), "34");
    },
);
