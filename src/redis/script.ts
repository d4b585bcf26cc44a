import { LAYOUT_VERSION, MAX_EXACT, SEQUENCE_DIGITS } from "./layout.ts";

/** One call to the script: an operation and its arguments. */
export type Call =
  | readonly ["update", item: string, half: string, otherHalf: string]
  | readonly ["score", item: string]
  | readonly ["next" | "peek" | "stats"];

/** The first character of a call's reply. The rest is text, so no number is rounded on its way. */
export const Reply = {
  value: "+",
  none: "_",
  outOfRange: ">",
  full: "#",
  refused: "-",
} as const;

/** The error code for keys that the script will not touch. */
export const BAD_KEYS = "BADQUEUE";

/**
 * The Lua program behind every operation. `ARGV` is the size limit and then any number of calls;
 * it gives one reply for each.
 *
 * Redis does not undo a script that fails half way, so whatever can fail is checked before the
 * first write, and after that a call reports trouble in its own reply.
 */
export const SCRIPT: string = `
local meta, entries, items, pools = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local maxSize = tonumber(ARGV[1])

-- Lua's own conversion keeps only 14 digits.
local function decimal(number)
  return string.format('%.0f', number)
end

local function now()
  return tonumber(redis.call('TIME')[1])
end

-- Redis 7 can tell in advance whether an ACL would stop a write in the middle.
if redis.acl_check_cmd then
  for _, command in ipairs({
    { 'TIME' }, { 'HGET', items, '' }, { 'HSET', items, '', '' }, { 'HSETNX', meta, '', '' },
    { 'HDEL', items, '' }, { 'HINCRBY', pools, '', '1' }, { 'ZADD', entries, '0', '' },
    { 'ZREM', entries, '' }, { 'ZSCORE', entries, '' }, { 'ZRANGE', entries, '0', '0' },
  }) do
    if not redis.acl_check_cmd(unpack(command)) then
      return redis.error_reply('NOPERM this user may not run ' .. command[1])
    end
  end
end

local layout, created, updates = unpack(redis.call('HMGET', meta, 'layout', 'created', 'updates'))
if layout and layout ~= '${LAYOUT_VERSION}' then
  return redis.error_reply('${BAD_KEYS} ' .. meta .. ' has layout ' .. layout ..
    ', and this release of wasm-pqueue reads layout ${LAYOUT_VERSION}')
end
created, updates = tonumber(created), tonumber(updates)

-- These reads also stop the script at a key of the wrong type.
local size = redis.call('ZCARD', entries)
local itemCount, poolCount = redis.call('HLEN', items), redis.call('HLEN', pools)
local described = layout and created and updates
local unused = not (layout or created or updates) and size == 0
if not (described or unused) or itemCount ~= size or (poolCount == 0) ~= (size == 0) then
  return redis.error_reply('${BAD_KEYS} the keys beside ' .. meta ..
    ' do not agree: one was evicted, deleted or edited')
end
updates = updates or 0

-- Redis enforces maxmemory only up to a script's first write. Asking first, with a write that
-- changes nothing in an existing queue, refuses updates and still lets pops free memory.
local refusal
local function prepareForUpdates()
  local result = redis.pcall('HSETNX', meta, 'layout', '${LAYOUT_VERSION}')
  if type(result) == 'table' then
    refusal = result.err
  elseif result == 1 then
    created = now()
    redis.call('HSET', meta, 'created', decimal(created), 'updates', '0')
  end
end

-- 0 - x, unlike -x, never gives the negative zero that would be a pool of its own.
local function negate(number)
  return 0 - tonumber(number)
end

-- Gives the item's member and score, or nothing.
local function find(item)
  local sequence = redis.call('HGET', items, item)
  local stored = sequence and redis.call('ZSCORE', entries, sequence .. item)
  if stored then return sequence .. item, negate(stored) end
end

local function unlink(member, score)
  redis.call('ZREM', entries, member)
  local pool = decimal(score)
  if redis.call('HINCRBY', pools, pool, '-1') == 0 then redis.call('HDEL', pools, pool) end
  size = size - 1
end

local function itemOf(member)
  return string.sub(member, ${SEQUENCE_DIGITS + 1})
end

local operations = {}
local argumentCounts = { update = 3, score = 1, next = 0, peek = 0, stats = 0 }

-- An amount beyond 2^53 can still give a total in range, so it comes in two exact halves of one
-- sign. The sums move one way, so rounding can only happen to a total that is refused.
function operations.update(item, half, otherHalf)
  if refusal then return '${Reply.refused}' .. refusal end
  local member, previous = find(item)
  local score = (previous or 0) + tonumber(half) + tonumber(otherHalf)
  if math.abs(score) > ${MAX_EXACT} then return '${Reply.outOfRange}' .. decimal(previous or 0) end
  if not member and size >= maxSize then return '${Reply.full}' end
  if updates >= ${MAX_EXACT} then return '${Reply.refused}the queue has used up its sequence' end

  updates = updates + 1
  local sequence = string.format('%0${SEQUENCE_DIGITS}.0f', updates)
  redis.call('ZADD', entries, decimal(negate(score)), sequence .. item)
  redis.call('HSET', items, item, sequence)
  redis.call('HINCRBY', pools, decimal(score), '1')
  redis.call('HSET', meta, 'updates', decimal(updates))
  size = size + 1
  if member then unlink(member, previous) end
  return '${Reply.value}'
end

function operations.next()
  local member, stored = unpack(redis.call('ZRANGE', entries, '0', '0', 'WITHSCORES'))
  if not member then return '${Reply.none}' end
  unlink(member, negate(stored))
  redis.call('HDEL', items, itemOf(member))
  return '${Reply.value}' .. itemOf(member)
end

function operations.peek()
  local member = redis.call('ZRANGE', entries, '0', '0')[1]
  return member and '${Reply.value}' .. itemOf(member) or '${Reply.none}'
end

function operations.score(item)
  local member, score = find(item)
  return member and '${Reply.value}' .. decimal(score) or '${Reply.none}'
end

function operations.stats()
  local uptime = created and math.max(0, now() - created) or 0
  return string.format('${Reply.value}%.0f %.0f %.0f %.0f',
    uptime, updates, size, redis.call('HLEN', pools))
end

local starts = {}
local at, hasUpdate = 2, false
while ARGV[at] do
  starts[#starts + 1] = at
  hasUpdate = hasUpdate or ARGV[at] == 'update'
  at = at + 1 + argumentCounts[ARGV[at]]
end
if hasUpdate then prepareForUpdates() end

local replies = {}
for index, start in ipairs(starts) do
  replies[index] = operations[ARGV[start]](ARGV[start + 1], ARGV[start + 2], ARGV[start + 3])
end
return replies
`;
