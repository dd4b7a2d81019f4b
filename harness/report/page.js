"use strict";

// A cell links to #run-N, so that a run has an address that can be shared.
function setUpRuns() {
  const dialog = document.getElementById("run");
  const store = JSON.parse(document.getElementById("runs").textContent);

  function open(hash) {
    const lines = store.runs[/^#run-(\d+)$/.exec(hash)?.[1]];
    if (!lines) {
      return;
    }
    // The report has escaped every user's text in these lines.
    dialog.lastElementChild.innerHTML = lines.map((line) => store.lines[line]).join("\n");
    if (!dialog.open) {
      dialog.showModal();
    }
    dialog.scrollTop = 0;
    history.replaceState(null, "", hash);
  }

  document.getElementById("matrix").addEventListener("click", (event) => {
    const cell = event.target.closest(".matrix a");
    if (cell) {
      event.preventDefault();
      open(cell.hash);
    }
  });
  dialog.addEventListener("click", (event) => {
    const box = dialog.getBoundingClientRect();
    const inside = event.clientX >= box.left && event.clientX <= box.right &&
                   event.clientY >= box.top && event.clientY <= box.bottom;
    if (event.target === dialog && !inside) {
      dialog.close();
    }
  });
  dialog.addEventListener("close", () => history.replaceState(null, "", "#matrix"));
  addEventListener("hashchange", () => open(location.hash));
  open(location.hash);
}

function setUpChooser() {
  const pens = 10; // as in chart.css
  const boxes = [...document.querySelectorAll(".chooser input")];
  const curves = [...document.querySelectorAll("[data-solver]")];
  const sample = (box) => box.parentElement.querySelector("svg");

  function leastUsedPen() {
    const uses = Array.from({ length: pens }, (_, pen) =>
      boxes.filter((box) => sample(box).classList.contains(`p${pen}`)).length);
    return uses.indexOf(Math.min(...uses));
  }

  function show(box, shown) {
    const style = shown ? `pen p${leastUsedPen()}` : "pen off";
    box.checked = shown;
    for (const part of [sample(box), ...curves.filter((curve) => curve.dataset.solver === box.value)]) {
      part.setAttribute("class", style);
    }
  }

  function highlight(box) {
    for (const curve of curves) {
      curve.classList.toggle("faded", Boolean(box?.checked) && curve.dataset.solver !== box.value);
    }
  }

  for (const box of boxes) {
    box.disabled = false;
    box.addEventListener("change", () => {
      show(box, box.checked);
      highlight(null);
    });
    box.parentElement.addEventListener("mouseenter", () => highlight(box));
    box.parentElement.addEventListener("mouseleave", () => highlight(null));
  }
  for (const button of document.querySelectorAll(".chooser button")) {
    button.addEventListener("click", () => {
      boxes.forEach((box) => show(box, false));
      button.parentElement.querySelectorAll("input").forEach((box) => show(box, true));
    });
  }
}

setUpRuns();
setUpChooser();
