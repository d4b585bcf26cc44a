import { BEHIND, LATE, LEASE_CALLS, PLAIN, READS } from "../protocol.ts";

const MOST_FORGOTTEN_IN_A_RUN = 100;

function luaSet(names: readonly string[]): string {
  return `{ ${names.map((name) => `${name} = true`).join(", ")} }`;
}

/**
 * Runs the calls of a batch, at most once. Some clients resend a batch whose answer was lost. For
 * them, the replies are stored until well after the batch's deadline, and a second copy gets those
 * replies. After the deadline a batch is refused, so only the last few seconds need to be stored.
 */
export const BATCH: string = `
local argumentCounts = {
  update = 3, set = 3, setnx = 3, remove = 1, revive = 1, next = 0, take = 3, listen = 5,
  leave = 1, ack = 1, release = 2, extend = 2, fail = 1, keep = 1,
  peek = 0, score = 1, stats = 0, counts = 0, list = 2,
}
local adds = { update = true, set = true, setnx = true }
local onlyReads = ${luaSet(READS)}
local namesLease = ${luaSet([...LEASE_CALLS, "keep"])}

local caller, number, deadline, keptUntil = ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4]), ARGV[5]

local function finish(replies)
  local keys = created and others == 0 and not awaited and '${PLAIN}' or ''
  table.insert(replies, keys .. ' ' .. (caller == '' and '' or decimal(now())))
  return replies
end

if caller ~= '' then
  -- Stops the script at a key of the wrong type, before any write.
  redis.call('ZCARD', callers)
  local stored = redis.call('HGET', batches, caller)
  local last = stored and cmsgpack.unpack(stored)
  if last and last[1] == number then return finish(last[2]) end
  if now() > deadline or (last and last[1] > number) then
    return redis.error_reply('${LATE} ' .. decimal(now()))
  end
end

local starts = {}
local at, mayAdd, mayWrite = 6, false, false
while ARGV[at] do
  starts[#starts + 1] = at
  mayAdd = mayAdd or adds[ARGV[at]]
  mayWrite = mayWrite or not onlyReads[ARGV[at]]
  at = at + 1 + argumentCounts[ARGV[at]]
end
if mayAdd then prepareToAdd() end
local isCaughtUp = catchUp()

local replies = {}
for index, start in ipairs(starts) do
  local name = ARGV[start]
  if isCaughtUp then
    replies[index] = operations[name](unpack(ARGV, start + 1, start + argumentCounts[name]))
  elseif namesLease[name] then
    operations.keep(ARGV[start + 1])
  end
end

-- From here a write can be refused only if there has been none, or if the user may not run XADD.
if hasWritten then
  sweepAttempts()
  placeAnchor()
  notifyWaiters()
end
saveMeta()
if not isCaughtUp then return redis.error_reply('${BEHIND} with entries that are due') end

local needsRecord = caller ~= '' and mayWrite
if needsRecord and type(redis.pcall('ZADD', callers, keptUntil, caller)) == 'number' then
  redis.call('HSET', batches, caller, cmsgpack.pack({ number, replies }))
  for _ = 1, ${MOST_FORGOTTEN_IN_A_RUN} do
    local oldest, time = unpack(redis.call('ZRANGE', callers, '0', '0', 'WITHSCORES'))
    if tonumber(time) >= now() then break end
    redis.call('ZREM', callers, oldest)
    redis.call('HDEL', batches, oldest)
  end
end
return finish(replies)
`;
