--- What the specs of analysis share.
local F = require "fermata"
local assert = require "luassert"

local support = { INPUTS = require("spec.support.shell").ROOT .. "/spec/analysis/cases/inputs/" }

--- Frames as plain lists: the time, then the values.
function support.rows(frames)
  local rows = {}
  for index, frame in ipairs(frames) do
    rows[index] = { frame.time, table.unpack(frame) }
  end
  return rows
end

function support.near(expected, frames, tolerance)
  local rows = support.rows(frames)
  assert.are.equal(#expected, #rows)
  for index, row in ipairs(rows) do
    assert.are.equal(#expected[index], #row)
    for place, value in ipairs(row) do
      assert.is_near(expected[index][place], value, tolerance or 1e-5, ("frame %d, place %d"):format(index, place))
    end
  end
end

--- A stream of one column, x, at 10 frames a second.
function support.series(values)
  values.rate, values.labels = 10, { "x" }
  return values
end

function support.ramp(count)
  local values = {}
  for index = 1, count do
    values[index] = index - 1
  end
  return support.series(values)
end

function support.run(graph, settings, source)
  return F.Analysis(graph, settings):run(source)
end

function support.rendered(signal, seconds, rate)
  return (F.render(signal, { duration = seconds, rate = rate }))
end

function support.cents(frequency, expected)
  return math.abs(1200 * math.log(frequency / expected, 2))
end

--- The F-measure of markers against true times, within 50 ms; and how many were found.
function support.f_measure(markers, truth)
  local found, at = 0, 1
  for _, time in ipairs(truth) do
    while markers[at] and markers[at].time < time - 0.05 do
      at = at + 1
    end
    if markers[at] and markers[at].time <= time + 0.05 then
      found, at = found + 1, at + 1
    end
  end
  return 2 * found / (#markers + #truth), found
end

return support
