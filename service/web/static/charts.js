// Draws the figures that the server has written into the page. Plotly is large, so it loads only where there is one.

let loading;

function loadPlotly() {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    Object.assign(script, { src: document.querySelector("meta[name=plotly]").content, onload: resolve, onerror: reject });
    document.head.append(script);
  });
  return loading;
}

export async function drawCharts(root) {
  for (const source of root.querySelectorAll(".chart > script")) {
    await loadPlotly();
    const chart = source.parentElement;
    const { data, layout } = JSON.parse(source.textContent);
    await Plotly.newPlot(chart, data, layout, { responsive: true, displayModeBar: false, showTips: false });
    // A point whose custom data is one of our addresses is a link.
    chart.on("plotly_click", ({ points: [{ customdata }] }) => {
      if (typeof customdata === "string" && customdata.startsWith("/measurements/")) location.assign(customdata);
    });
    chart.dataset.drawn = "";
  }
}
