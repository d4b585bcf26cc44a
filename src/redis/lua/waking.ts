import { BACKUP_WAITERS, LONGEST_WAIT_MS, NOTIFICATION_PREFIX, Reply } from "../protocol.ts";

/**
 * A hold that ends later than this needs no notification: every waiter checks the queue before
 * then.
 */
const SOON_MS = LONGEST_WAIT_MS + 1000;
/**
 * The most waiters that one notification wakes. Each that is served notifies again, which wakes
 * more.
 */
const MOST_WOKEN = 64;
const MOST_DROPPED_IN_A_RUN = 100;

/**
 * Registers waiters and notifies them. Every waiter reads each notification, which gives the state
 * of the queue and names the waiters that should run the script. The others use it to tell when a
 * named waiter has not responded.
 *
 * Waiters are named in order of how long they will still wait, longest first. So one that has died
 * falls behind the live ones, and one that times out need not unregister.
 */
export const WAKING: string = `
local function dueText(due)
  return due and decimal(due) or 'Infinity'
end

-- Gives false if Redis takes no writes just now. The waiter's next check tries again.
local function removeWaiter(waiter)
  local isDone = type(redis.pcall('ZREM', waiters, waiter)) == 'number'
  hasWritten = hasWritten or isDone
  return isDone
end

function operations.leave(waiter)
  removeWaiter(waiter)
  return '${Reply.value}'
end

-- As take. With no entry ready, it registers the waiter, and gives the id of the latest
-- notification, the time, and when the first hold ends.
function operations.listen(leaseMs, maxAttempts, secret, waiter, waitMs)
  if size > 0 then
    removeWaiter(waiter)
    served = served + 1
    return operations.take(leaseMs, maxAttempts, secret)
  end
  local latest = redis.pcall('XREVRANGE', notifications, '+', '-', 'COUNT', '1')
  if latest.err then return '${Reply.refused}a call that waits needs XREVRANGE: ' .. latest.err end
  if removeWaiter(waiter) then
    redis.call('ZADD', waiters, decimal(now() + tonumber(waitMs)), waiter)
    awaited = '1'
  end
  local position = latest[1] and latest[1][1] or '0-0'
  return '${Reply.later}' .. position .. ' ' .. decimal(now()) .. ' ' .. dueText(firstHold())
end

local function dropOverdueWaiters()
  for _ = 1, ${MOST_DROPPED_IN_A_RUN} do
    local waiter, time = unpack(redis.call('ZRANGE', waiters, '0', '0', 'WITHSCORES'))
    if not waiter or tonumber(time) >= now() then return end
    redis.call('ZREM', waiters, waiter)
  end
end

local function notifyWaiters()
  if not awaited then return end
  dropOverdueWaiters()
  local due = firstHold()
  local isPressing = size > 0 or (due and due <= now() + ${SOON_MS})
  if not (isPressing or alerted) then return end

  local named = math.min(math.max(size, 1), ${MOST_WOKEN}) + ${BACKUP_WAITERS}
  local names = redis.call('ZRANGE', waiters, decimal(-named), '-1')
  local words = { '${NOTIFICATION_PREFIX}', decimal(size), decimal(served), dueText(due) }
  for at = #names, 1, -1 do table.insert(words, names[at]) end
  local id = redis.pcall('XADD', notifications, 'MAXLEN', '1', '*', '', table.concat(words, ' '))
  if type(id) ~= 'string' then return end
  alerted = isPressing and '1'
  -- Waiters of an older release do not register. They run the script after every notification,
  -- which sets this flag again.
  if #names == 0 then awaited = false end
end
`;
