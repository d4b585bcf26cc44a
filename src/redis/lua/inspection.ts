import { MOST_LISTED, Reply } from "../protocol.ts";

/** A function for each kind of `Call` that only reads. */
export const INSPECTION: string = `
function operations.peek()
  local member = redis.call('ZRANGE', entries, '0', '0')[1]
  return member and '${Reply.value}' .. afterSequence(member) or '${Reply.none}'
end

function operations.score(item)
  local member, score = findReady(item)
  local delay = not member and findHold('d' .. item)
  if not (member or delay) then return '${Reply.none}' end
  return '${Reply.value}' .. decimal(score or delay.score)
end

function operations.stats()
  local uptime = created and math.max(0, math.floor(now() / 1000) - created) or 0
  return string.format('${Reply.value}%.0f %.0f %.0f %.0f',
    uptime, updates - others, size, redis.call('HLEN', pools))
end

local function countAll()
  recount()
  return { ready = size, delayed = heldCount - leased, leased = leased, dead = deadCount }
end

function operations.counts()
  local counts = countAll()
  return string.format('${Reply.value}%.0f %.0f %.0f %.0f',
    counts.ready, counts.delayed, counts.leased, counts.dead)
end

-- Gives a line for each entry: its item, its score and its attempts.
function operations.list(state, limit)
  local wanted = math.min(tonumber(limit), state == 'ready' and size or countAll()[state])
  if wanted == 0 then return '${Reply.value}' end
  if wanted > ${MOST_LISTED} then
    return '${Reply.refused}List too long: ask for at most ${MOST_LISTED} entries'
  end
  local lines = {}
  local function show(item, score, count)
    table.insert(lines, item .. ' ' .. decimal(score) .. ' ' .. decimal(count))
    return #lines == wanted
  end

  if state == 'ready' then
    local found = redis.call('ZRANGE', entries, '0', decimal(wanted - 1), 'WITHSCORES')
    for at = 1, #found, 2 do
      show(afterSequence(found[at]), negate(found[at + 1]), attemptsOf(found[at]))
    end
  elseif state == 'dead' then
    scan(dead, function(item) return show(item, findDead(item)) end)
  else
    -- Delays and leases share a key, so its search stops at the last one that is wanted.
    scan(held, function(member)
      local name = afterSequence(member)
      if isLease(name) ~= (state == 'leased') then return false end
      local hold = findHold(name)
      local count = isLease(name) and readToken(name) or attemptsOf(hold.sequence .. hold.item)
      return show(hold.item, hold.score, count)
    end)
  end
  return '${Reply.value}' .. table.concat(lines, '\\n')
end
`;
