-- Edits the open file as a user would, through Neovim's own client, and prints what it saw.

local seen = {}

local function wait_for(what, condition)
  assert(vim.wait(10000, condition, 100), "gave up waiting for " .. what)
end

local function put_cursor_on(word)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(word) > 0, word)
end

local function has_text(word)
  return function() return vim.fn.search(word, "nw") > 0 end
end

local function edit()
  wait_for("a diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
  local first = vim.diagnostic.get(0)[1]
  seen.marked = vim.fn.getline(first.lnum + 1):sub(first.col + 1, first.end_col)

  put_cursor_on("radus")
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  wait_for("the fix", has_text("radius"))
  wait_for("no diagnostic", function() return #vim.diagnostic.get(0) == 0 end)

  put_cursor_on("Circle")
  vim.lsp.buf.rename("Disque")
  wait_for("the rename", has_text("Disque"))

  -- Neovim sends the change to the other file after a delay, so the first try may find nothing.
  wait_for("the jump", function()
    if vim.fn.expand("%:t") == "shapes.per" then return true end
    put_cursor_on("Disque")
    vim.lsp.buf.definition()
  end)
  seen.definition = vim.fn.getline(".")
  vim.cmd("silent wall")
end

local ok, problem = pcall(edit)
seen.problem = not ok and problem or nil
io.stdout:write(vim.json.encode(seen))
vim.cmd("qall!")
