// The viewer's page. It draws what markspace worked out, and judges nothing.
import { startAddress } from "./address.js";
import { startCommands } from "./commands.js";
import { startCursors } from "./cursors.js";
import { model } from "./data/model.js";
import { byId, element, sign } from "./dom.js";
import { startDetail } from "./panes/detail.js";
import { startFindings } from "./panes/findings.js";
import { startTranscript } from "./panes/transcript.js";
import { state, update, watch } from "./state.js";
import { startOverview } from "./timeline/overview.js";
import { startPointer } from "./timeline/pointer.js";
import { startTimeline } from "./timeline/timeline.js";

function startHeader() {
    const { capture, check } = model;
    const name = capture.name.startsWith("serial:")
        ? capture.name
        : capture.name.replace(/.*\//, "");
    document.title = `${name} · markspace`;
    byId("name").textContent = name;
    byId("subtitle").textContent = [check?.title, capture.synthetic && "synthetic"]
        .filter(Boolean)
        .join(" · ");
    if (check)
        byId("result").append(
            sign(check.verdict),
            element("b", `word ${check.verdict}`, check.verdict),
            element("span", "", check.reason),
        );
    else if (capture.damage)
        byId("result").append(sign("warn"), element("span", "", capture.damage));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", ({ matches }) =>
        update({ dark: matches }),
    );
    watch(["dark", "hex"], () => {
        document.documentElement.classList.toggle("dark", state.dark);
        byId("dark").setAttribute("aria-pressed", String(state.dark));
        byId("hex").setAttribute("aria-pressed", String(state.hex));
    });
}

byId("loading").remove();
byId("page").hidden = false;
startHeader();
startAddress();
startTimeline();
startOverview();
startPointer();
startCursors();
startFindings();
startDetail();
startTranscript();
startCommands();
