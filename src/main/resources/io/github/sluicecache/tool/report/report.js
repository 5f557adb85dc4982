'use strict';
// The user's text reaches the page only through textContent and the charts' own text rendering.
const element = (id) => document.getElementById(id);
const data = JSON.parse(element('data').textContent);
const COLOURS = ['#d1495b', '#00798c', '#edae49', '#30638e', '#66a182', '#8d6a9f', '#8d96a3', '#b5651d'];
const SYMBOLS = ['diamond', 'circle', 'rect', 'triangle', 'roundRect'];

const count = (value) => value.toLocaleString('en');
const percent = (share) => Math.round(share * 10000) / 100;
const distinct = (values) => [...new Set(values)];
const varies = (column) => distinct(data.runs.map((run) => run[column])).length > 1;
const sizeOf = (row) => (row.capacity_unit === 'bytes' ? bytes(row.capacity) : `${count(row.capacity)} entries`);
// Two sizes that round alike must still be two caches.
const cacheOf = (row) => (data.runs.some((run) => run.capacity !== row.capacity && sizeOf(run) === sizeOf(row))
  ? `${count(row.capacity)} bytes` : sizeOf(row));
const nameOf = (run) => run.policy
  + (varies('eviction') ? ` ${run.eviction}` : '')
  + (varies('write_penalty') && !data.advice ? `, penalty ${run.write_penalty}` : '');
const sizesVary = data.runs.some((run) => run.byte_hit_ratio !== null && run.byte_hit_ratio !== run.hit_ratio);
const names = distinct(data.runs.map(nameOf));

function bytes(value) {
  const power = Math.min(5, Math.floor(Math.log10(Math.max(1, value)) / 3));
  return `${Number((value / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB', 'PB'][power]}`;
}

function append(parent, tag, text) {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function draw(id, xAxis, yAxis, series) {
  const chart = echarts.getInstanceByDom(element(id)) || echarts.init(element(id), null, {renderer: 'svg'});
  chart.setOption({
    animation: false,
    aria: {enabled: true},
    legend: {type: 'scroll', top: 8},
    tooltip: {renderMode: 'richText', trigger: xAxis.type === 'category' ? 'axis' : 'item'},
    grid: {left: 24, right: 24, top: 44, bottom: 30, containLabel: true},
    xAxis: {nameLocation: 'middle', nameGap: 30, ...xAxis, axisLabel: {hideOverlap: true, ...xAxis.axisLabel}},
    yAxis: {nameLocation: 'middle', nameGap: yAxis.axisLabel ? 52 : 32, ...yAxis},
    series,
  }, true);
}

function styled(name, series) {
  const index = names.indexOf(name);
  return {name, color: COLOURS[index % COLOURS.length], symbol: SYMBOLS[index % SYMBOLS.length], ...series};
}

function drawFrontier(cache, runs) {
  const optima = data.optima.filter((row) => cacheOf(row) === cache);
  const point = (row) => [row.bytes_written, percent(row.hit_ratio)];
  const curve = [[0, 0], ...optima.map(point).sort((a, b) => a[0] - b[0])];
  // Past its last corner, more writes buy the optimum no more hits.
  const widest = Math.max(...runs.concat(optima).map((row) => row.bytes_written));
  curve.push([widest, Math.max(...curve.map((corner) => corner[1]))]);
  element('frontier-note').textContent = 'Up and to the left is better.' + (optima.length === 0 ? '' : ' The line joins the offline optima at a range of write penalties'
    + (optima.every((row) => row.method === 'exact') ? ', each solved exactly.' : '; they are approximate.'));
  draw('frontier', {name: 'Bytes written to the device', axisLabel: {formatter: bytes}}, {name: 'Hit ratio (%)'}, [
    ...(optima.length ? [{name: 'optimum', type: 'line', color: '#1c2430', symbolSize: 5, data: curve}] : []),
    ...runs.map((run) => styled(nameOf(run), {type: 'scatter', symbolSize: ['adaptive', 'with Sluice'].includes(run.policy) ? 18 : 12, data: [point(run)]})),
  ]);
}

function drawCapacities(caches) {
  const best = (rows) => caches.map((cache) => percent(Math.max(...rows.filter((row) => cacheOf(row) === cache).map((row) => row.hit_ratio))));
  draw('capacity', {type: 'category', name: 'Cache size', data: caches}, {name: 'Hit ratio (%)'}, [
    ...(data.optima.length ? [{name: 'optimum', type: 'line', color: '#1c2430', lineStyle: {type: 'dashed'}, data: best(data.optima)}] : []),
    ...names.map((name) => styled(name, {type: 'line', symbolSize: 9, data: best(data.runs.filter((run) => nameOf(run) === name))})),
  ]);
}

function drawTimeline(id, yAxis, runs, column, scale) {
  draw(id, {name: 'Requests', max: 'dataMax', axisLabel: {formatter: count, showMaxLabel: false}}, yAxis, runs.map((run) => {
    const totals = data.timeline.filter((row) => data.runs[row.run] === run);
    const steps = totals.map((row, i) => {
      const since = (name) => row[name] - (i ? totals[i - 1][name] : 0);
      return [row.requests, scale(since(column) / since('requests'))];
    });
    return styled(nameOf(run), {type: 'line', symbolSize: 3, data: steps});
  }));
}

function show(cache) {
  const runs = data.runs.filter((run) => cacheOf(run) === cache);
  drawFrontier(cache, runs);
  drawTimeline('hits', {name: 'Hit ratio (%)'}, runs, 'hits', percent);
  drawTimeline('writes', {name: 'Bytes written per request', axisLabel: {formatter: bytes}}, runs, 'bytes_written', Math.round);
}

function fillTable(id, rows) {
  const addRow = (tag, cells) => {
    const row = element(id).insertRow();
    cells.forEach((cell) => append(row, tag, cell));
  };
  addRow('th', Object.keys(rows[0]));
  rows.forEach((row) => addRow('td', Object.values(row).map((cell) => cell ?? '')));
}

function showRuns(caches) {
  if (caches.length > 1) {
    drawCapacities(caches);
  }
  element('by-capacity').hidden = caches.length < 2;
  fillTable('runs', data.runs.map((run) => ({
    'Policy': nameOf(run),
    'Cache size': cacheOf(run),
    'Hit ratio': `${percent(run.hit_ratio).toFixed(1)}%`,
    ...(sizesVary ? {'Byte hit ratio': `${percent(run.byte_hit_ratio).toFixed(1)}%`} : {}),
    'Device writes': count(run.inserts + run.write_hits),
    'Bytes written': bytes(run.bytes_written),
    'Utility': count(Math.round(run.utility)),
  })));
}

function drawTradeOff(advice) {
  const listed = advice.settings.map((row) => row.settings.replace(' (chosen)', ''));
  const rows = advice.outcomes.filter((row) => row.capacity === advice.capacity && listed.includes(row.setting));
  // Points that coincide share one label.
  const place = (row) => `${bytes(row.bytes_per_day)} ${percent(row.hit_ratio)}`;
  const labelOf = (row) => {
    const together = rows.filter((other) => place(other) === place(row));
    return together[0] === row ? together.map((other) => other.setting.replace('max-hit-loss ', '')).join('\n') : '';
  };
  const points = (name, color, symbolSize, role) => ({name, color, symbolSize, type: 'scatter',
    label: {show: true, position: 'top', formatter: (point) => point.data.text},
    labelLayout: {moveOverlap: 'shiftY'},
    labelLine: {show: true},
    data: rows.filter((row) => row.role === role).map((row) => ({name: row.setting, text: labelOf(row), value: [row.bytes_per_day, percent(row.hit_ratio)]}))});
  const limits = rows.filter((row) => row.share_of_budget > 0).slice(0, 1).map((row) => ({xAxis: row.bytes_per_day / row.share_of_budget}));
  const limit = {silent: true, symbol: 'none', lineStyle: {color: '#1c2430'}, label: {formatter: 'write limit', position: 'insideEndTop'}, data: limits};
  draw('trade-off', {name: 'Bytes written a day', boundaryGap: [0, '10%'], axisLabel: {formatter: bytes}}, {name: 'Hit ratio (%)', scale: true, boundaryGap: ['10%', '25%']}, [
    points('without Sluice', COLOURS[0], 14, 'without Sluice'),
    points('other settings', COLOURS[6], 10, ''),
    {...points('chosen', COLOURS[1], 18, 'best'), markLine: limit},
  ]);
}

function showAdvice(advice) {
  element('advice').hidden = false;
  element('all-runs').hidden = true;
  advice.verdict.forEach((sentence) => append(element('verdict'), 'p', sentence));
  element('settings-title').textContent = advice.settingsTitle;
  element('code').textContent = advice.code;
  element('configuration').textContent = advice.configuration;
  element('command').textContent = advice.command;
  fillTable('comparison', advice.comparison);
  drawTradeOff(advice);
  fillTable('settings', advice.settings);
  fillTable('capacities', advice.capacities);
  const withRole = (role) => advice.outcomes.filter((row) => row.role === role);
  const line = (name, color, role) => ({name, color, type: 'line', symbolSize: 9, data: withRole(role).map((row) => percent(row.hit_ratio))});
  draw('capacity', {type: 'category', name: 'Cache size', data: withRole('best').map(sizeOf)}, {name: 'Hit ratio (%)'}, [
    line('without Sluice', COLOURS[0], 'without Sluice'),
    line('with Sluice', COLOURS[1], 'best'),
  ]);
}

const caches = distinct([...data.runs].sort((a, b) => a.capacity_unit.localeCompare(b.capacity_unit) || a.capacity - b.capacity).map(cacheOf));
document.title = element('title').textContent = `Sluice report: ${data.title}`;
data.notes.forEach((note) => append(element('notes'), 'p', note));
caches.forEach((cache) => append(element('cache'), 'option', cache));
element('cache').selectedIndex = Math.floor((caches.length - 1) / 2);
element('cache').addEventListener('change', (event) => show(event.target.value));
window.addEventListener('resize', () => document.querySelectorAll('.chart').forEach((chart) => echarts.getInstanceByDom(chart)?.resize()));
element('chooser').hidden = caches.length < 2;
if (data.advice) {
  showAdvice(data.advice);
} else {
  showRuns(caches);
}
show(element('cache').value);
