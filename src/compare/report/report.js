"use strict";

const LARGEST_SCALE = 64;
const reader = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

// The red, green and blue of one pixel of an opaque image.
function read(image, x, y) {
  reader.drawImage(image, x, y, 1, 1, 0, 0, 1, 1);
  return [...reader.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

// Brings one comparison to life. Both of its stages show the same view.
function attach(root) {
  const one = (selector) => root.querySelector(selector);
  const all = (selector) => [...root.querySelectorAll(selector)];
  const size = [Number(root.dataset.width), Number(root.dataset.height)];
  const stages = all(".stage");
  const colors = all(".side img").map((image, index) => one(`[data-opaque="${index}"]`) ?? image);
  const room = () => [stages[0].clientWidth, stages[0].clientHeight];
  const fitting = () => Math.min(LARGEST_SCALE, ...room().map((side, axis) => side / size[axis]));

  // `center` is the point of the image in the middle of a stage, and `scale` is null while all of it fits.
  let scale = null;
  let center = size.map((side) => side / 2);
  let pixel = null;
  const shown = () => scale ?? fitting();
  const origin = () => room().map((side, axis) => Math.round(side / 2 - center[axis] * shown()));

  function draw() {
    if (!room()[0]) return;
    center = center.map((value, axis) => clamp(value, 0, size[axis]));
    const [left, top] = origin();
    const factor = shown();
    root.style.setProperty("--view", `translate(${left}px, ${top}px) scale(${factor})`);
    root.style.setProperty("--sampling", factor < 1 ? "auto" : "pixelated");
    one(".zoom").min = Math.min(0, Math.log2(fitting()));
    one(".zoom").value = Math.log2(factor);
    one(".scale").value = `${Number(factor.toPrecision(2))}×`;
    for (const marker of all(".marker")) {
      marker.hidden = !pixel || factor < 4;
      if (marker.hidden) continue;
      const [x, y] = [left + pixel[0] * factor, top + pixel[1] * factor];
      Object.assign(marker.style, { left: `${x}px`, top: `${y}px`, width: `${factor}px`, height: `${factor}px` });
    }
  }

  function select(point) {
    if (point.some((value, axis) => value < 0 || value >= size[axis])) return;
    pixel = point.map(Math.floor);
    const facts = read(one(".facts"), ...pixel);
    one(".place").textContent = pixel.join(", ");
    all(".value").forEach((cell, index) => {
      cell.textContent = [...read(colors[index], ...pixel), facts[index]].join(", ");
    });
    const [low, high, alphas] = all(".range").map((image) => read(image, ...pixel));
    const ends = [0, 1, 2].map((channel) => [low[channel], high[channel]]).concat([alphas]);
    one(".allowed").textContent = ends.map(([from, to]) => (from === to ? from : `${from}–${to}`)).join(", ");
    const cause = document.querySelector(`.legend [data-code="${facts[2]}"]`);
    one(".cause").replaceChildren(...(cause ? cause.cloneNode(true).childNodes : ["equal"]));
  }

  // Changes the scale, and keeps `anchor` where it is on the screen.
  function zoom(wanted, anchor = center) {
    const next = clamp(wanted, Math.min(1, fitting()), LARGEST_SCALE);
    center = center.map((value, axis) => anchor[axis] + ((value - anchor[axis]) * shown()) / next);
    scale = next;
    draw();
  }

  function wipe(percent) {
    one(".wipe").value = percent;
    root.style.setProperty("--wipe", `${one(".wipe").value}%`);
  }

  for (const stage of stages) {
    const offset = (event) => {
      const box = stage.getBoundingClientRect();
      return [event.clientX - box.left, event.clientY - box.top];
    };
    const under = (event) => offset(event).map((value, axis) => (value - origin()[axis]) / shown());
    let drag = null;
    stage.onpointerdown = (event) => {
      if (event.button !== 0) return;
      drag = { wiping: event.target.matches(".divider"), from: offset(event), center };
      stage.setPointerCapture(event.pointerId);
    };
    stage.onlostpointercapture = () => (drag = null);
    stage.onpointermove = (event) => {
      const at = offset(event);
      if (drag?.wiping) wipe((100 * at[0]) / room()[0]);
      else if (drag) center = drag.center.map((value, axis) => value - (at[axis] - drag.from[axis]) / shown());
      else select(under(event));
      draw();
    };
    stage.ondblclick = (event) => zoom(shown() * (event.shiftKey ? 0.5 : 2), under(event));
    // The wheel alone still scrolls the page. A pinch on a touchpad arrives with Ctrl.
    stage.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(shown() * 2 ** clamp(-event.deltaY / 100, -1, 1), under(event));
    };
  }

  one(".wipe").oninput = (event) => wipe(event.target.value);
  one(".zoom").oninput = (event) => zoom(2 ** event.target.value);
  one(".fit").onclick = () => {
    [scale, center] = [null, size.map((side) => side / 2)];
    draw();
  };
  one(".worst")?.addEventListener("click", ({ target }) => {
    center = [target.dataset.x, target.dataset.y].map((value) => Number(value) + 0.5);
    select(center);
    zoom(Math.max(shown(), 24));
  });
  root.style.setProperty("--shape", size.join(" / "));
  new ResizeObserver(draw).observe(stages[0]);
}

document.querySelectorAll(".comparison").forEach(attach);
