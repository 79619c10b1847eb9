-- Does in a headless Neovim what a person would: reads the warnings, hovers, and picks the first fix.
local function wait_for(what, test)
  assert(vim.wait(60000, test, 20), "no " .. what)
end

local function hover_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true)
      vim.api.nvim_win_close(window, true)
      return table.concat(lines, "\n")
    end
  end
end

local function visit(name)
  local seen = {}
  vim.cmd("edit " .. name)
  wait_for("warning", function() return #vim.diagnostic.get(0) > 0 end)
  local first = vim.diagnostic.get(0)[1]
  vim.api.nvim_buf_set_text(0, first.lnum, first.col, first.lnum, first.col, { " " })
  wait_for("moved warning", function() return vim.diagnostic.get(0)[1].col == first.col + 1 end)
  vim.api.nvim_buf_set_text(0, first.lnum, first.col, first.lnum, first.col + 1, { "" })
  wait_for("warning back", function() return vim.diagnostic.get(0)[1].col == first.col end)
  seen.code = first.code
  seen.underlined = vim.fn.getline(first.lnum + 1):sub(first.col + 1, first.end_col)

  vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
  vim.lsp.buf.hover()
  wait_for("hover", function()
    seen.hover = seen.hover or hover_text()
    return seen.hover ~= nil
  end)

  vim.ui.select = function(items, _, pick) pick(items[1], 1) end
  vim.lsp.buf.code_action()
  wait_for("fix", function() return #vim.diagnostic.get(0) == 0 end)
  vim.cmd("silent wall")
  return seen
end

local ok, result = pcall(function() return { visit("job.py"), visit("job.ts") } end)
vim.fn.writefile({ vim.json.encode(result) }, "seen.json")
vim.cmd(ok and "qall!" or "cquit")
