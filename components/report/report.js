// Draws the report's figures, and prepares them for printing.
const hasWebGL = Boolean(document.createElement("canvas").getContext("webgl"));

async function draw(box) {
  const given = JSON.parse(box.firstElementChild.textContent);
  const isRack = box.classList.contains("rack");
  const is3d = isRack && hasWebGL && "3d" in given;
  const { data, layout } = isRack ? given[is3d ? "3d" : "flat"] : given;
  box.replaceChildren();
  await Plotly.newPlot(box, data, layout, { ...config, responsive: false });
  if (is3d) rackViews.watch(box);
}

// The picture takes the room that the text leaves on the first page. Letter is the shorter paper.
function fitFirstPage() {
  const [letterHeight, least, most] = [1300, 180, 360];
  const edges = (selector) => document.querySelector(selector).getBoundingClientRect();
  const text = edges("#first-page").bottom - edges("header").top - edges("#picture .rack").height;
  const height = Math.min(Math.max(letterHeight - text, least), most);
  for (const picture of document.querySelectorAll("#picture .rack")) picture.style.height = `${height}px`;
}

fitFirstPage();
const drawn = Promise.allSettled([...document.querySelectorAll(".rack, .chart")].map(draw));

// A WebGL canvas can come out blank on paper, so a plain copy of it is printed instead.
addEventListener("beforeprint", () => {
  for (const canvas of document.querySelectorAll(".rack canvas:not(.still)")) {
    const { width, height } = canvas;
    const still = Object.assign(document.createElement("canvas"), { width, height, className: "still" });
    still.style.cssText = canvas.style.cssText;
    // A WebGL canvas can only be copied in the animation frame in which it was drawn.
    rackViews.redraw(canvas.closest(".rack"));
    still.getContext("2d").drawImage(canvas, 0, 0);
    canvas.after(still);
  }
});
addEventListener("afterprint", () => {
  document.body.className = "";
  for (const still of document.querySelectorAll(".still")) still.remove();
});

for (const [id, part] of Object.entries({ "print-all": "", "print-list": "for-crew" })) {
  document.getElementById(id)?.addEventListener("click", async () => {
    await drawn;
    document.body.className = part;
    print();
  });
}
