# The extension with its invariants asserted, which the truth tests load in place of the ordinary library.
CHECKED_OBJS = $(OBJS:%=build/checked/%)

build/checked/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(CFLAGS_SL) $(CPPFLAGS) -DSTALOC_CHECKED -O1 -c $< -o $@

build/checked/staloc.so: $(CHECKED_OBJS)
	$(CC) -shared $^ $(SHLIB_LINK) -o $@

.PHONY: install-scripts
install-scripts: $(DATA_built)
	install -D -m 644 -t '$(DESTDIR)$(datadir)/extension' staloc.control $(DATA) $(DATA_built)

-include $(wildcard $(CHECKED_OBJS:.o=.d))
