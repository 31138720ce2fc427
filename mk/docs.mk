# The pages that are written from the programs' own tables.

.PHONY: docs
docs: all ## write docs/commands.md from the option tables
	scripts/commands-page.sh $(BUILD)/bin > docs/commands.md
