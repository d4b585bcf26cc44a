import { MAX_EXACT } from "../layout.ts";
import { LEASE_GRACE_MS, Reply } from "../protocol.ts";

/** A function for each kind of `Call` that changes entries, which gives its reply. */
export const OPERATIONS: string = `
local operations = {}

local function ifOutOfSequences()
  return updates >= ${MAX_EXACT} and '${Reply.refused}the queue has used up its sequence'
end

local function cannotAdd(item, isThere)
  if refusal then return '${Reply.refused}' .. refusal end
  local isFull = size + heldCount + deadCount >= maxSize
  if isFull and not (isThere or findDead(item)) then return '${Reply.full}' .. decimal(deadCount) end
  return ifOutOfSequences()
end

-- An amount beyond 2^53 can still give a total in range, so it comes in two exact halves of one
-- sign. Both additions go in the same direction, so a sum can be rounded only if the total is out
-- of range, and refused.
function operations.update(item, half, otherHalf)
  local member, previous = findReady(item)
  local delay = not member and findHold('d' .. item)
  previous = previous or delay and delay.score or 0
  local score = previous + tonumber(half) + tonumber(otherHalf)
  if math.abs(score) > ${MAX_EXACT} then return '${Reply.outOfRange}' .. decimal(previous) end
  local trouble = cannotAdd(item, member or delay)
  if trouble then return trouble end
  takeDead(item)
  if delay then
    nextSequence(true)
    delay.score = score
    saveHold(delay)
  else
    addReady(item, score, member and attemptsOf(member) or 0, true)
    if member then unlink(member, previous) end
  end
  return '${Reply.value}'
end

function operations.set(item, score, delayMs)
  local trouble = cannotAdd(item, isQueued(item))
  if trouble then return trouble end
  remove(item)
  add(item, tonumber(score), 0, tonumber(delayMs))
  return '${Reply.value}'
end

function operations.setnx(item, score, delayMs)
  if isQueued(item) or findDead(item) then return '${Reply.none}' end
  return operations.set(item, score, delayMs)
end

function operations.remove(item)
  return remove(item) and '${Reply.value}' or '${Reply.none}'
end

local function popFirst()
  local member, stored = unpack(redis.call('ZRANGE', entries, '0', '0', 'WITHSCORES'))
  if not member then return nil end
  local item, score = afterSequence(member), negate(stored)
  if not isExact then takeDead(item) end
  return item, score, removeReady(member, score)
end

function operations.next()
  local item = popFirst()
  return item and '${Reply.value}' .. item or '${Reply.none}'
end

function operations.take(leaseMs, maxAttempts, secret)
  if secret ~= '' and ifOutOfSequences() then return ifOutOfSequences() end
  local item, score, count = popFirst()
  if not item then return '${Reply.none}' end
  local taken = '${Reply.value}' .. item .. ' ' .. decimal(score)
  if secret == '' then return taken end
  local token = tokenOf(secret, count + 1, tonumber(maxAttempts))
  addHold('l' .. token, item, score, tonumber(leaseMs))
  return taken .. ' ' .. token .. ' ' .. decimal(count + 1)
end

local function onLease(token, act)
  local lease = findHold('l' .. token)
  if not lease then return '${Reply.none}' end
  act(lease)
  return '${Reply.value}'
end

-- For a call that came in time but must wait for a backlog: its lease must not run out meanwhile.
function operations.keep(token)
  return onLease(token, function(lease)
    local member, graceEnd = lease.sequence .. lease.name, now() + ${LEASE_GRACE_MS}
    local due = tonumber(redis.call('ZSCORE', held, member))
    -- As a run's first write this may be refused, which must not fail the other calls.
    if due > now() and due < graceEnd then redis.pcall('ZADD', held, decimal(graceEnd), member) end
  end)
end

function operations.ack(token)
  return onLease(token, removeHold)
end

function operations.release(token, delayMs)
  return ifOutOfSequences() or onLease(token, function(lease) requeue(lease, tonumber(delayMs)) end)
end

function operations.extend(token, leaseMs)
  return ifOutOfSequences() or onLease(token, function(lease)
    removeHold(lease)
    addHold(lease.name, lease.item, lease.score, tonumber(leaseMs))
  end)
end

function operations.fail(token)
  return ifOutOfSequences() or onLease(token, fail)
end

function operations.revive(item)
  if ifOutOfSequences() then return ifOutOfSequences() end
  local score = takeDead(item)
  if not score or isQueued(item) then return '${Reply.none}' end
  addReady(item, score, 0)
  return '${Reply.value}'
end
`;
