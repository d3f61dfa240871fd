const root = document.currentScript.parentElement, part = (selector) => root.querySelector(selector);
const canvas = part("canvas"), pen = canvas.getContext("2d"), slider = part(".frame"), menu = part("select");
const palette = Int32Array.from(data.palette, packed), unpacked = [];
let scene, camera, raster, timer = null, sharpening = null, pending = false;

function array(number, Kind) {
  if (number instanceof Kind) return number; // a page may add surfaces and strokes of its own
  if (!unpacked[number]) {
    const text = atob(data.arrays[number]), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    unpacked[number] = bytes.buffer;
  }
  return new Kind(unpacked[number]);
}

// What stands still has one frame.
function inFrame(values, length, frame) {
  return values.length > length ? values.subarray(frame * length, (frame + 1) * length) : values;
}

function surfacePoints(surface, frame) {
  const points = array(surface.points, Int16Array), length = 3 * surface.count;
  if (!scene.blend) return inFrame(points, length, frame);
  const mixed = new Float32Array(length), share = scene.blend[frame];
  for (let i = 0; i < length; i++) mixed[i] = points[i] + share * (points[length + i] - points[i]);
  return mixed;
}

function project(points, unit, density) {
  const width = canvas.clientWidth, height = canvas.clientHeight, screen = new Float32Array(points.length);
  const size = density * camera.zoom * 0.86 * Math.min(width / scene.size[0], height / scene.size[1]) / unit;
  const middle = [density * (width / 2 + camera.x), density * (height / 2 + camera.y), 0];
  camera.axes.forEach(([x, y, z], axis) => {
    const factor = axis === 1 ? -size : size, start = middle[axis];
    for (let i = 0; i < points.length; i += 3) {
      screen[i + axis] = start + factor * (x * points[i] + y * points[i + 1] + z * points[i + 2]);
    }
  });
  return screen;
}

// While the shape moves it is drawn with one pixel to a CSS pixel, and at rest with two.
function draw(density = 2) {
  const width = Math.max(1, density * canvas.clientWidth), height = Math.max(1, density * canvas.clientHeight);
  if (raster?.width !== width || raster.height !== height) {
    raster = new Raster(width, height);
    Object.assign(canvas, { width, height });
  }
  const frame = Number(slider.value);
  const strokePoints = (stroke) => inFrame(array(stroke.points, Float32Array), 3 * stroke.count, frame);
  raster.clear();
  const screens = scene.surfaces.map((surface) => {
    const screen = project(surfacePoints(surface, frame), 32767, density), isPlain = surface.colors === null;
    const levels = isPlain ? null : inFrame(array(surface.colors, Uint8Array), surface.count, frame);
    const table = isPlain ? Int32Array.of(packed(surface.color)) : palette;
    raster.fill(screen, array(surface.triangles, Uint32Array), levels, table, surface.isClosed);
    return screen;
  });
  screens.forEach((screen, i) => raster.trace(screen, array(scene.surfaces[i].edges, Uint32Array), 4 * density, edgeShade));
  for (const stroke of scene.strokes.filter((each) => each.canHide)) {
    const color = packed(stroke.color);
    raster.trace(project(strokePoints(stroke), 1, density), array(stroke.segments, Uint32Array), -2, () => color);
  }
  pen.putImageData(raster.image, 0, 0);
  pen.setTransform(density, 0, 0, density, 0, 0);
  Object.assign(pen, { font: "13px system-ui, sans-serif", textBaseline: "middle", lineCap: "round" });
  const inFront = scene.strokes.filter((each) => !each.canHide).map((each) => [each, project(strokePoints(each), 1, 1)]);
  for (const [stroke, screen] of inFront) drawStroke(stroke, screen);
  const taken = [];
  for (const [stroke, screen] of inFront) drawLabel(stroke, screen, frame, taken);
  drawAxes();
  part(".caption").textContent = scene.captions[frame];
}

// The canvas ignores a point that is NaN, so a model with no answer is left out.
function drawStroke(stroke, screen) {
  const segments = array(stroke.segments, Uint32Array), at = (point) => [screen[3 * point], screen[3 * point + 1]];
  Object.assign(pen, { strokeStyle: `rgb(${stroke.color})`, lineWidth: stroke.width, fillStyle: "#fff" });
  pen.beginPath();
  for (let i = 0; i < segments.length; i += 2) {
    if (Number.isNaN(at(segments[i])[0])) continue;
    pen.moveTo(...at(segments[i]));
    pen.lineTo(...at(segments[i + 1]));
  }
  pen.stroke();
  for (const dot of stroke.dots) {
    pen.beginPath();
    pen.arc(...at(dot), 4, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}

function drawLabel(stroke, screen, frame, taken) {
  if (!stroke.labels.length) return;
  const text = stroke.labels[frame] ?? stroke.labels[0], length = pen.measureText(text).width;
  const middle = screen.reduce((sum, value, i) => i % 3 ? sum : sum + value, 0) / stroke.count;
  const isLeft = (middle > screen[0] + 7 && screen[0] > length + 14) || screen[0] + 14 + length > canvas.clientWidth;
  const x = isLeft ? screen[0] - 9 - length : screen[0] + 9;
  let y = screen[1] + (stroke.dots.length ? 16 : -16);
  while (taken.some(([start, end, at]) => x < end && start < x + length && Math.abs(y - at) < 19)) y += 4;
  taken.push([x, x + length, y]);
  pen.fillStyle = "#fffe";
  pen.fillRect(x - 3, y - 9, length + 6, 18);
  pen.fillStyle = `rgb(${stroke.color})`;
  pen.fillText(text, x, y);
}

function drawAxes() {
  const left = 38, low = canvas.clientHeight - 38;
  Object.assign(pen, { strokeStyle: "#1c2430", fillStyle: "#1c2430", lineWidth: 1 });
  [..."xyz"].forEach((name, axis) => {
    const x = camera.axes[0][axis], y = -camera.axes[1][axis], length = Math.hypot(x, y);
    if (length < 0.05) return;
    pen.beginPath();
    pen.moveTo(left, low);
    pen.lineTo(left + 22 * x, low + 22 * y);
    pen.stroke();
    pen.fillText(name, left + (22 + 8 / length) * x - 3, low + (22 + 8 / length) * y);
  });
}

function look(change) {
  Object.assign(camera, change);
  clearTimeout(sharpening);
  if (!timer) sharpening = setTimeout(draw, 200);
  if (pending) return;
  pending = true;
  requestAnimationFrame(() => { pending = false; draw(1); });
}

// Turns two of the camera's axes in their own plane.
function turned(axes, first, second, angle) {
  const mix = (a, b) => axes[first].map((value, i) => a * value + b * axes[second][i]);
  const cos = Math.cos(angle), sin = Math.sin(angle);
  return Object.assign([...axes], { [first]: mix(cos, -sin), [second]: mix(sin, cos) });
}

function element(tag, text, style = {}) {
  const made = Object.assign(document.createElement(tag), { textContent: text });
  Object.assign(made.style, style);
  return made;
}

function home() {
  return { axes: scene.camera, zoom: 1, x: 0, y: 0 };
}

function choose() {
  scene = data.scenes[menu.selectedIndex];
  camera = home();
  slider.max = scene.captions.length - 1;
  slider.value = scene.chosen;
  slider.hidden = part(".play").hidden = scene.captions.length < 2;
  part(".title").textContent = scene.title;
  part(".scale").hidden = !scene.scale;
  part(".label").textContent = scene.scale?.label;
  part(".ticks").replaceChildren(...(scene.scale?.ticks ?? []).map((tick) => element("span", tick)));
  part(".legend").replaceChildren(...scene.legend.map(([name, color, kind]) => {
    const entry = element("span", name);
    entry.prepend(Object.assign(element("i", "", { color }), { className: kind }));
    return entry;
  }));
  draw();
}

function play() {
  let direction = 1;
  const advance = () => {
    if (slider.value === slider.max) direction = -1;
    if (slider.value === "0") direction = 1;
    slider.value = Number(slider.value) + direction;
    look({});
  };
  timer = timer ? clearInterval(timer) : setInterval(advance, Math.min(300, 1200 / scene.captions.length));
  part(".play").textContent = timer ? "Pause" : "Play";
  look({});
}

const zoom = (factor) => look({ zoom: Math.min(200, Math.max(0.2, camera.zoom * factor)) });
canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = ({ buttons, shiftKey, movementX, movementY }) => {
  if (!buttons) return;
  look(shiftKey || buttons > 1
    ? { x: camera.x + movementX, y: camera.y + movementY }
    : { axes: turned(turned(camera.axes, 0, 2, -movementX / 150), 1, 2, movementY / 150) });
};
// Within a longer page the wheel scrolls the page, until the shape has been clicked.
canvas.onwheel = (event) => {
  if (document.activeElement !== canvas && root.parentElement !== document.body) return;
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / 600));
};
part(".closer").onclick = () => zoom(1.4);
part(".further").onclick = () => zoom(1 / 1.4);
part(".front").onclick = () => look({ axes: [[1, 0, 0], [0, 1, 0], [0, 0, 1]] });
part(".reset").onclick = () => look(home());
part(".play").onclick = play;
slider.oninput = () => look({});
menu.onchange = choose;
menu.append(...data.scenes.map((each) => new Option(each.name)));
menu.hidden = data.scenes.length < 2;
part(".bar").style.background = `linear-gradient(to right, ${data.palette.map((color) => `rgb(${color})`)})`;
choose();
new ResizeObserver(() => draw()).observe(canvas);
Object.assign(root, { draw, array, project, scenes: data.scenes });
