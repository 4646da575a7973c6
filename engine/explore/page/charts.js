// What the map and the curves share of Chart.js.
import { INK } from './colours.js';
import { format } from './dom.js';

Chart.defaults.animation = false;
Chart.defaults.color = INK;
Chart.defaults.font.family = 'system-ui, sans-serif';
Chart.defaults.font.size = 11;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.plugins.legend.display = false;
Chart.register({
  id: 'paper', // else a saved picture would be transparent
  beforeDraw({ ctx, width, height }) {
    ctx.fillStyle = 'white';
    ctx.fillRect(0, 0, width, height);
  },
});

/** @this {import('chart.js').Scale} @param {string | number} tick */
function tickLabel(tick) {
  const value = Number(tick);
  const hasDecades = this.type === 'logarithmic' && this.max > 30 * this.min;
  if (hasDecades) return /^1e/.test(value.toExponential()) ? format(value) : null;
  return Math.abs(value) < 1e-9 * (this.max - this.min) && this.type === 'linear'
    ? '0'
    : format(value, 12);
}

/** @param {string} title @param {boolean} isLog */
export function numericScale(title, isLog) {
  return {
    type: /** @type {'linear'} */ (isLog ? 'logarithmic' : 'linear'),
    title: { display: title !== '', text: title, padding: 2, font: { size: 12 } },
    ticks: {
      callback: tickLabel,
      includeBounds: false,
      maxRotation: 0,
      maxTicksLimit: isLog ? 12 : 8,
      autoSkipPadding: 12,
    },
    grid: { color: '#eceff3', tickColor: '#9aa4af', borderColor: '#9aa4af', tickLength: 5 },
  };
}

/**
 * The chart under a title, with a legend if asked, at twice the screen's size.
 * @param {import('chart.js').Chart} chart
 * @param {string} title
 * @param {boolean} hasLegend
 * @returns {Promise<Blob>}
 */
export async function pictureOf(chart, title, hasLegend) {
  const { options } = chart.config;
  const canvas = Object.assign(document.createElement('canvas'), { width: 720, height: 520 });
  const copy = new Chart(canvas, {
    type: 'line',
    data: {
      datasets: chart.data.datasets.filter(({ hidden }) => !hidden).map((each) => ({ ...each })),
    },
    plugins: chart.config.plugins,
    options: {
      ...options,
      responsive: false,
      devicePixelRatio: 2,
      layout: { padding: 12 },
      plugins: {
        title: { display: true, text: title, font: { size: 14 } },
        legend: { display: hasLegend, position: 'bottom', labels: { boxHeight: 1 } },
      },
    },
  });
  const picture = await new Promise((resolve) => canvas.toBlob(resolve));
  copy.destroy();
  return picture;
}
