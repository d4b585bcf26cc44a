import { SEQUENCE_DIGITS } from "../layout.ts";

/** Reads the arguments, and refuses a user with whom a call could fail half way. */
export const OPEN: string = `
local meta, entries, items, pools, held, holds, notifications, batches, callers,
  attempts, dead, deadData, waiters = unpack(KEYS)
local maxSize = tonumber(ARGV[1])

-- Lua's own conversion keeps only 14 digits.
local function decimal(number)
  return string.format('%.0f', number)
end

local function afterSequence(text)
  return string.sub(text, ${SEQUENCE_DIGITS + 1})
end

local function sequenceOf(text)
  return string.sub(text, 1, ${SEQUENCE_DIGITS})
end

local clock
-- In whole milliseconds, and the same throughout a run.
local function now()
  if not clock then
    local time = redis.call('TIME')
    clock = time[1] * 1000 + math.floor(time[2] / 1000)
  end
  return clock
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
`;
