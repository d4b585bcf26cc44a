import { MAX_EXACT, SEQUENCE_DIGITS } from "../layout.ts";

const PAGE = 1000;
/** Members of `attempts` to check in a run, beside two for each that it added. */
const SWEEP = 8;

/**
 * Repairs the counters after writes by older releases, which change entries without updating them.
 */
export const OLDER_WRITERS: string = `
-- Calls visit() on each member, in order, until it gives true. visit() must not remove members.
local function scan(key, visit)
  for first = 0, math.huge, ${PAGE} do
    local page = redis.call('ZRANGE', key, decimal(first), decimal(first + ${PAGE - 1}))
    for _, member in ipairs(page) do
      if visit(member) then return end
    end
    if #page < ${PAGE} then return end
  end
end

local function isStale(member)
  local sequence, item = sequenceOf(member), afterSequence(member)
  if redis.call('HGET', items, item) == sequence then return false end
  local delay = findHold('d' .. item)
  return not (delay and delay.sequence == sequence)
end

-- Drops the counts of entries that are gone, faster than counts are added.
local function sweepAttempts()
  if isExact or counted == 0 then return end
  if swept >= counted then swept = 0 end
  local last = swept + ${SWEEP - 1} + 2 * countsAdded
  for _, member in ipairs(redis.call('ZRANGE', attempts, decimal(swept), decimal(last))) do
    if isStale(member) then takeAttempts(member) else swept = swept + 1 end
  end
end

local function dropWhere(key, isWrong, drop)
  local wrong = {}
  scan(key, function(member)
    if isWrong(member) then table.insert(wrong, member) end
  end)
  for _, member in ipairs(wrong) do drop(member) end
end

local function recount()
  if isExact then return end
  leased = 0
  scan(held, function(member)
    if isLease(afterSequence(member)) then leased = leased + 1 end
  end)
  dropWhere(dead, isQueued, takeDead)
  dropWhere(attempts, isStale, takeAttempts)
  isExact = true
end

-- The anchor is a dummy hold that never ends. Without it, held and holds would vanish when an older
-- release ends the last hold, which looks the same as both keys being lost. With it, they exist for
-- as long as meta says so.
local function placeAnchor()
  local member = '${"0".repeat(SEQUENCE_DIGITS)}anchor'
  if heldCount > 0 and not anchored then
    redis.call('ZADD', held, '${MAX_EXACT}', member)
    redis.call('HSET', holds, 'anchor', '')
    anchored = '1'
  elseif heldCount == 0 and anchored then
    redis.call('ZREM', held, member)
    redis.call('HDEL', holds, 'anchor')
    anchored = false
  end
end
`;
