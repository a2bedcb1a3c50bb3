"use strict";

// The sliders step through a stored surface: they look values up, and compute nothing.
const stored = document.getElementById("surface");
if (stored) {
  const first = JSON.parse(stored.textContent);
  const surfaces = [first, ...(first.others || [])]; // with several gears, one for each that can be moved
  let surface = first;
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
  const button = ({ key, name, at }) => {
    const made = Object.assign(document.createElement("button"), { type: "button", textContent: name });
    made.dataset.key = key;
    made.addEventListener("click", () => moveTo(at));
    return made;
  };
  const choose = (chosen) => {
    surface = chosen;
    for (const axis of ["effort", "gear"]) {
      element(axis).max = surface[axis].length - 1;
      element(axis + "-label").textContent = surface[axis + "_label"];
      element(axis).parentElement.hidden = !surface[axis + "_label"];
    }
    element("slider-options").replaceChildren(...surface.options.flatMap((option) => [button(option), " "]));
    moveTo(surface.start);
  };
  for (const axis of ["effort", "gear"]) element(axis).addEventListener("input", show);
  element("moved")?.addEventListener("input", (event) => choose(surfaces[event.target.selectedIndex]));
  choose(surfaces[element("moved")?.selectedIndex || 0]);
  element("sliders").hidden = false;
}

// Paper cannot be unfolded.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details:not([open])")];
  unfolded.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => unfolded.forEach((details) => (details.open = false)));
