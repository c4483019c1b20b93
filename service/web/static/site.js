import { drawCharts } from "./charts.js";
import "./forms.js";
import { keepFresh, loadParts } from "./live.js";

drawCharts(document);
loadParts();
keepFresh();
