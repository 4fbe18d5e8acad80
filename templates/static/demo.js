"use strict";

const drawn = {};

function bubble(line) {
  const p = document.createElement("p");
  p.className = line.mine ? "mine" : line.channel;
  const label = document.createElement("small");
  label.textContent = line.at + (line.channel === "sms" ? "" : " " + line.channel);
  p.append(label);
  line.text.split(/(https?:\/\/\S+)/).forEach((piece, index) => {
    if (index % 2 && piece.startsWith(location.origin + "/")) {
      p.append(Object.assign(document.createElement("a"), { href: piece, textContent: piece, target: "_blank" }));
    } else {
      p.append(piece);
    }
  });
  if (line.chart) p.append(Object.assign(new Image(900, 540), { src: line.chart, alt: "A chart of the week" }));
  return p;
}

function show(state) {
  document.getElementById("clock").textContent = state.clock;
  for (const [id, lines] of Object.entries(state.screens)) {
    if (drawn[id] === JSON.stringify(lines)) continue;
    drawn[id] = JSON.stringify(lines);
    const screen = document.querySelector(`#${id} .screen`);
    screen.replaceChildren(...lines.map(bubble));
    screen.scrollTop = screen.scrollHeight;
  }
}

async function post(route, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  show(await (await fetch("/demo/" + route, options)).json());
}

async function refresh() {
  try {
    show(await (await fetch("/demo/screens")).json());
  } catch {
    document.getElementById("clock").textContent = "The demo has stopped.";
  }
}

for (const button of document.querySelectorAll("[data-post]")) {
  button.onclick = () => post(button.dataset.post, button.dataset.body);
}
for (const phone of document.querySelectorAll(".phone")) {
  const input = phone.querySelector("input[name=text]");
  input.form.onsubmit = (event) => {
    event.preventDefault();
    if (input.value) post("text", JSON.stringify({ person: phone.id, text: input.value }));
    input.value = "";
  };
  for (const key of phone.querySelectorAll("[data-key]")) {
    key.onclick = () => (input.value = key.dataset.key && input.value + key.dataset.key);
  }
}
refresh();
setInterval(refresh, 1000);
