// Evaluated in the page. Returns what a user could not see or reach.
((mustFit) => {
  const faults = [];
  const isShown = (each) => each.checkVisibility({ visibilityProperty: true }) && each.getClientRects().length;
  const shown = (selector, within = document) => [...within.querySelectorAll(selector)].filter(isShown);
  const nameOf = (each) => each.id || each.ariaLabel || each.textContent.slice(0, 40) || each.className;
  const box = (each) => each.getBoundingClientRect();
  const isInside = (one, other) =>
    one.left >= other.left - 2 && one.right <= other.right + 2 && one.top >= other.top - 3 && one.bottom <= other.bottom + 3;
  const overlap = (one, other) =>
    Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 &&
    Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 0.35 * Math.min(one.height, other.height);
  const screen = new DOMRect(0, 0, innerWidth, innerHeight);

  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  for (const each of mustFit ? shown("html, main, .controls, .steps, .panel, .view-table") : []) {
    if (each.scrollHeight > each.clientHeight + 1) faults.push(`${nameOf(each)} scrolls by ${each.scrollHeight - each.clientHeight}`);
  }
  for (const plot of shown(".plot")) {
    if (box(plot).height < (mustFit ? 280 : 170)) faults.push(`${plot.id} is ${box(plot).height} px high`);
    if (mustFit && !isInside(box(plot), screen)) faults.push(`${plot.id} is off the screen`);
    const labels = shown("text", plot).filter((text) => text.textContent.trim() && !text.closest(".hoverlayer"));
    labels.forEach((label, index) => {
      if (!isInside(box(label), box(plot))) faults.push(`${plot.id} clips “${label.textContent}”`);
      for (const other of labels.slice(index + 1).filter((other) => overlap(box(label), box(other)))) {
        faults.push(`${plot.id}: “${label.textContent}” overprints “${other.textContent}”`);
      }
    });
  }
  for (const control of shown("button, select, input, summary, nav a").filter((each) => !each.closest(".leaflet-container"))) {
    if (!mustFit) control.scrollIntoView({ block: "nearest" });
    const { x, y, width, height } = box(control);
    const found = document.elementFromPoint(x + width / 2, y + height / 2);
    const isReached = control.contains(found) && x >= 0 && x + width <= innerWidth + 1;
    if (!isReached) faults.push(`${nameOf(control)} is hidden${found ? ` by ${nameOf(found)}` : ""}`);
  }
  for (const each of document.querySelectorAll("html, main, .controls, .steps")) each.scrollTop = 0;
  return faults;
})
