"use strict";

// The sliders step through the stored surface: they look values up, and compute nothing.
const stored = document.getElementById("surface");
if (stored) {
  const surface = JSON.parse(stored.textContent);
  const element = (id) => document.getElementById(id);
  const show = () => {
    for (const axis of ["effort", "gear"]) {
      const text = surface[axis][element(axis).value];
      element(axis + "-value").textContent = text;
      const note = surface[axis + "_note"][element(axis).value];
      element(axis + "-note").textContent = note && `(${note})`;
      element(axis).setAttribute("aria-valuetext", `${text} ${note}`.trim());
    }
    for (const [name, layer] of Object.entries(surface.layers)) {
      element("show-" + name).textContent = layer[element("gear").value][element("effort").value];
    }
    element("show-safe").className = element("show-safe").textContent === "yes" ? "good" : "bad";
  };
  const moveTo = ([effort, gear]) => {
    element("effort").value = effort;
    element("gear").value = gear;
    show();
  };
  element("sliders").addEventListener("input", show);
  for (const option of surface.options) {
    document.querySelector(`button[data-key="${option.key}"]`).addEventListener("click", () => moveTo(option.at));
  }
  moveTo(surface.start);
  element("sliders").hidden = false;
}

// Paper cannot be unfolded.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details:not([open])")];
  unfolded.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => unfolded.forEach((details) => (details.open = false)));
