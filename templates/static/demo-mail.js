"use strict";

async function mail(name, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/octet-stream" }, body };
  const response = await fetch("/demo/mail?name=" + encodeURIComponent(name), options);
  if (!response.ok) alert("That file is too large to mail.");
  refresh();
}

const chosen = document.getElementById("mail-file");
document.getElementById("mail-own").onclick = () => chosen.click();
document.getElementById("mail-sample").onclick = async () =>
  mail("made-up-week.csv", await (await fetch("/demo/mail/made-up-week.csv")).blob());
chosen.onchange = async () => {
  if (chosen.files[0]) await mail(chosen.files[0].name, chosen.files[0]);
  chosen.value = "";
};
