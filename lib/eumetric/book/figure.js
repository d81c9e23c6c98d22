// Glue only: Vega-Lite does the drawing. A state is {caption, data: {table: {column: values}}}.
// Once a slider has moved it also has `start`: the state with the sliders, but not the buttons, put back.

function toRows(columns) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, row) =>
    Object.fromEntries(names.map((name) => [name, columns[name][row]])));
}

function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}

// Gives each line a faint twin, which draws the table "NAME at start" in the same way.
function withGhosts(spec, data = spec.data, above = []) {
  const transform = [...(spec.data ? [] : above), ...(spec.transform ?? [])];
  data = spec.data ?? data;
  if (spec.layer) return { ...spec, layer: spec.layer.map((one) => withGhosts(one, data, transform)) };
  const { mark, encoding, params, ...rest } = spec;
  if (mark?.type !== "line" || mark.interpolate === "linear-closed" || !data?.name) return spec;
  const { opacity, tooltip, ...look } = encoding ?? {};
  const ghost = {
    data: { name: `${data.name} at start` },
    transform,
    mark: { ...mark, opacity: 0.28 * (mark.opacity ?? 1), point: false },
    encoding: look,
  };
  // Unless the line states its opacity, the legend takes the ghost's.
  const line = { mark: { opacity: 1, ...mark }, encoding, ...(params && { params }) };
  return { ...rest, layer: [line, ghost] };
}

const sameTable = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);

async function mountChart(parent, plainSpec, state) {
  const pane = parent.appendChild(document.createElement("div"));
  pane.ariaHidden = "true"; // the parent carries the alt text
  const spec = withGhosts(plainSpec);
  const text = JSON.stringify(spec);
  const isDrawn = ([name]) => text.includes(JSON.stringify({ name }));
  function tablesOf({ data, start }) {
    const ghosts = Object.entries(data).map(([name, table]) =>
      [`${name} at start`, start && !sameTable(table, start.data[name]) ? start.data[name] : {}]);
    return Object.fromEntries([...Object.entries(data), ...ghosts].filter(isDrawn));
  }
  let shown = tablesOf(state);
  const datasets = { ...spec.datasets, ...mapValues(shown, toRows) };
  await document.fonts.load(`1em ${spec.config.font}`).catch(() => {}); // Vega measures its labels
  const { view } = await vegaEmbed(pane, { ...spec, datasets }, { renderer: "svg", actions: false });
  // Vega shows a tooltip when the pointer moves, but a tap on a phone is only a click.
  view.addEventListener("click", (event, item) => view.tooltip()(null, event, item, item?.tooltip));
  let width = pane.clientWidth;
  const observer = new ResizeObserver(() => {
    if (pane.clientWidth && pane.clientWidth !== width) {
      view.width((width = pane.clientWidth)).resize().runAsync();
    }
  });
  observer.observe(pane);
  return {
    show(next) {
      const tables = tablesOf(next);
      const changed = Object.keys(tables).filter((name) => !sameTable(tables[name], shown[name]));
      shown = tables;
      return view.runAsync(null, () => changed.forEach((name) => view.data(name, toRows(tables[name]))));
    },
    ghosts: () => Object.keys(shown).filter((name) => name.endsWith(" at start")).map((name) => shown[name]),
    close() {
      observer.disconnect();
      view.finalize();
    },
  };
}

// Draws the current state, and returns `update` to call when that has changed.
function mountFigure(figure, specs, currentState) {
  const charts = [];
  async function draw() {
    const state = currentState();
    // A live model that failed has no state, and the last one must not stand in for it.
    figure.classList.toggle("failed", !state);
    for (const [index, spec] of state ? specs.entries() : []) {
      if (charts[index]) await charts[index].show(state);
      else charts[index] = await mountChart(figure.querySelector(".charts"), spec, state);
    }
    const ghosts = charts.flatMap((chart) => chart.ghosts());
    figure.classList.toggle("has-lines", ghosts.length > 0);
    figure.classList.toggle("moved", ghosts.some((table) => Object.keys(table).length));
    figure.querySelector("figcaption .words").textContent = state?.caption ?? "";
    figure.dispatchEvent(new Event("drawn"));
    figure.dataset.drawn = "";
  }
  // Draws never overlap, and a fast drag skips the states that it has already passed.
  let drawing = draw();
  let waiting = false;
  return {
    update() {
      if (waiting) return;
      waiting = true;
      drawing = drawing.finally(() => {
        waiting = false;
        return draw();
      });
    },
    close: () => charts.forEach((chart) => chart.close()),
  };
}

// The built book: native controls pick a stored state, whose columns are indices into a pool.
function mountStored(figure) {
  const { specs, labels, states, pool } = JSON.parse(figure.querySelector("script").textContent);
  const controls = labels.map((_, index) => figure.querySelector("form").elements[`c${index}`]);
  function stateAt(positions) {
    const number = positions.reduce((sum, at, index) => sum * labels[index].length + Number(at), 0);
    const { caption, data } = states[number];
    return { caption, data: mapValues(data, (table) => mapValues(table, (index) => pool[index])) };
  }
  function currentState() {
    controls.forEach((control, index) => {
      if (control.type !== "range") return;
      control.ariaValueText = control.nextElementSibling.textContent = labels[index][control.value];
    });
    const start = stateAt(controls.map((control) => control.defaultValue ?? control.value));
    return { ...stateAt(controls.map((control) => control.value)), start };
  }
  figure.addEventListener("input", mountFigure(figure, specs, currentState).update);
  figure.addEventListener("submit", (event) => event.preventDefault());
}

// JupyterLab: Python sends each new state to this anywidget.
async function render({ model, el }) {
  const state = await model.widget_manager.get_model(model.get("state").replace("IPY_MODEL_", ""));
  el.innerHTML = model.get("frame");
  function currentState() {
    const { result, notices, start } = JSON.parse(state.get("value"));
    el.querySelector(".notices").textContent = notices.join("\n");
    return result && { ...result, start };
  }
  const { update, close } = mountFigure(el.firstChild, model.get("specs"), currentState);
  state.on("change:value", update);
  return close;
}

// A kernel that cannot draw its own picture asks for one. This needs no view, so it also serves a
// figure that is never scrolled to.
function takeCommissions({ model }) {
  async function deliver() {
    const specs = model.get("commission");
    if (!specs.length) return;
    const pngs = [];
    for (const spec of specs) {
      const { view } = await vegaEmbed(document.createElement("div"), spec, { renderer: "svg" });
      pngs.push((await view.toImageURL("png", model.get("scale"))).split(",")[1]);
      view.finalize();
    }
    model.send(pngs);
  }
  model.on("change:commission", deliver);
  deliver();
}
