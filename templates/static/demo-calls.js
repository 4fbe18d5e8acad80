"use strict";

// A call is shown above the texts, with keys of its own.
const shownCalls = {};

function element(tag, className, textContent, onclick) {
  return Object.assign(document.createElement(tag), { className, textContent }, onclick && { onclick });
}

async function onCall(person, what) {
  const body = JSON.stringify({ person, do: what });
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  showCalls(await (await fetch("/demo/calls", options)).json());
}

function keypad(person, wantsNumber) {
  const pad = element("div", "pad", "");
  const keyed = element("output", "", "");
  pad.append(keyed);
  for (const key of "123456789*0#") {
    pad.append(element("button", "", key, () => {
      keyed.textContent += key;
      if (!wantsNumber || key === "#" || keyed.textContent === "*") onCall(person, keyed.textContent);
    }));
  }
  return pad;
}

function callPanel(person, call) {
  const panel = element("div", "call " + call.state, "");
  if (call.state === "idle") {
    panel.append(element("button", "", "Ring the care line", () => onCall(person, "dial")));
  } else if (call.state === "ringing") {
    panel.append(
      element("strong", "", "The care line is ringing"),
      element("button", "", "Answer", () => onCall(person, "answer")),
      element("button", "end", "Decline", () => onCall(person, "end")),
    );
  } else {
    const speech = Object.assign(element("div", "speech", call.lines.join("\n")), { tabIndex: 0 });
    panel.append(speech, call.keys && keypad(person, call.keys === "number"));
    panel.append(element("button", "end", "Hang up", () => onCall(person, "end")));
  }
  return panel;
}

function showCalls(calls) {
  for (const [person, call] of Object.entries(calls)) {
    if (shownCalls[person] === JSON.stringify(call)) continue;
    shownCalls[person] = JSON.stringify(call);
    const phone = document.getElementById(person);
    phone.querySelector(".call")?.remove();
    phone.querySelector("h2").after(callPanel(person, call));
    const screen = phone.querySelector(".screen");
    screen.scrollTop = screen.scrollHeight;
  }
}

const refreshCalls = () => fetch("/demo/calls").then((answer) => answer.json()).then(showCalls, () => {});
refreshCalls();
setInterval(refreshCalls, 1000);
