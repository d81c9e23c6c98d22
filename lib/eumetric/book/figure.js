// Glue only: Vega-Lite does the drawing. A state is {caption, data: {table: {column: values}}}.

function toRows(columns) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, row) =>
    Object.fromEntries(names.map((name) => [name, columns[name][row]])));
}

function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}

async function mountChart(parent, spec, state) {
  const pane = parent.appendChild(document.createElement("div"));
  pane.ariaHidden = "true"; // the parent carries the alt text
  const text = JSON.stringify(spec);
  const tables = Object.keys(state.data).filter((name) => text.includes(JSON.stringify({ name })));
  const datasets = { ...spec.datasets };
  for (const name of tables) datasets[name] = toRows(state.data[name]);
  const { view } = await vegaEmbed(pane, { ...spec, datasets }, { renderer: "svg", actions: false });
  // Vega shows a tooltip when the pointer moves, but a tap on a phone is only a click.
  view.addEventListener("click", (event, item) => view.tooltip()(null, event, item, item?.tooltip));
  const observer = new ResizeObserver(() => {
    if (pane.clientWidth) view.width(pane.clientWidth).resize().runAsync();
  });
  observer.observe(pane);
  return {
    show: ({ data }) =>
      view.runAsync(null, () => tables.forEach((name) => view.data(name, toRows(data[name])))),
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
    figure.querySelector("figcaption").textContent = state?.caption ?? "";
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

// The built book: native sliders pick a stored state, whose columns are indices into a pool.
function mountStored(figure) {
  const { specs, labels, states, pool } = JSON.parse(figure.querySelector("script").textContent);
  const sliders = [...figure.querySelectorAll("input[type=range]")];
  function currentState() {
    let position = 0;
    sliders.forEach((slider, index) => {
      slider.ariaValueText = slider.nextElementSibling.textContent = labels[index][slider.value];
      position = position * labels[index].length + Number(slider.value);
    });
    const { caption, data } = states[position];
    return { caption, data: mapValues(data, (table) => mapValues(table, (index) => pool[index])) };
  }
  figure.addEventListener("input", mountFigure(figure, specs, currentState).update);
}

// JupyterLab: Python sends each new state to this anywidget.
async function render({ model, el }) {
  const state = await model.widget_manager.get_model(model.get("state").replace("IPY_MODEL_", ""));
  el.innerHTML = model.get("frame");
  function currentState() {
    const { result, notices } = JSON.parse(state.get("value"));
    el.querySelector(".notices").textContent = notices.join("\n");
    return result;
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
