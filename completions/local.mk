# Where each shell looks under a prefix.
bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
fishcompletiondir = $(datadir)/fish/vendor_completions.d

dist_bashcompletion_DATA = completions/idxgrep.bash completions/idxrg.bash
dist_zshcompletion_DATA = completions/_idxgrep completions/_idxrg
dist_fishcompletion_DATA = completions/idxgrep.fish completions/idxrg.fish
