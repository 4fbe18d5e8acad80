// Every page works without this. It keeps what is marked data-live fresh, and sounds a new emergency.
"use strict";

const EVERY = 5000;
const title = document.title;
const served = new Map();
let lastHeard = Date.now();
let speaker;

// A form's token differs each time that it is served.
const essence = (element) => element.innerHTML.replace(/name="csrf_token" value="[^"]*"/g, "");

// What the nurse has opened, typed or scrolled to survives a refresh.
function replace(element, fresh) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  const caret = focused && [focused.selectionStart, focused.selectionEnd];
  const opened = [...element.querySelectorAll("details[id][open]")];
  const typed = [...element.querySelectorAll("input[id]")];
  element.replaceChildren(...fresh.childNodes);
  for (const old of opened) document.getElementById(old.id)?.setAttribute("open", "");
  for (const old of typed) document.getElementById(old.id)?.replaceWith(old);
  if (!focused) return;
  const sameLink = [...element.querySelectorAll("a")].find((link) => link.href === focused.href);
  const again = document.getElementById(focused.id) ?? sameLink;
  again?.focus({ preventScroll: true });
  again?.setSelectionRange?.(...caret);
}

async function refresh() {
  const address = document.querySelector("main [data-live]") ? location.href : document.getElementById("alarms").dataset.from;
  try {
    const options = { headers: { "X-Refresh": "1" }, redirect: "error", signal: AbortSignal.timeout(2 * EVERY) };
    const response = await fetch(address, options);
    if (!response.ok) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const element of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(element.id);
      if (!fresh || essence(fresh) === served.get(element.id) || element.querySelector("[data-composing]")) continue;
      served.set(element.id, essence(fresh));
      replace(element, fresh);
    }
    lastHeard = Date.now();
  } catch {
    // A calm page that is out of date would be worse than none, so the bar below says so.
  }
  document.getElementById("stale").hidden = Date.now() - lastHeard < 2.5 * EVERY;
  announce();
  setTimeout(refresh, EVERY);
}

function announce() {
  const alarm = document.querySelector("[data-alarm]");
  document.title = alarm ? `🔴 ${alarm.dataset.alarm}` : title;
  if (!alarm) return;
  speaker ??= new AudioContext();
  // Browsers keep a page silent until it has been touched.
  if (speaker.state !== "running") return void speaker.resume();
  for (const [start, pitch] of [[0, 880], [0.25, 660], [0.5, 880]]) {
    const tone = new OscillatorNode(speaker, { frequency: pitch });
    tone.connect(new GainNode(speaker, { gain: 0.15 })).connect(speaker.destination);
    tone.start(speaker.currentTime + start);
    tone.stop(speaker.currentTime + start + 0.2);
  }
}

// Japanese that is half typed would be lost if its box were moved.
addEventListener("compositionstart", (event) => event.target.toggleAttribute("data-composing", true));
addEventListener("compositionend", (event) => event.target.toggleAttribute("data-composing", false));
addEventListener("click", (event) => event.target.closest("[data-print]") && print());
addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

if (document.getElementById("alarms")) {
  for (const element of document.querySelectorAll("[data-live]")) served.set(element.id, essence(element));
  announce();
  setTimeout(refresh, EVERY);
}
