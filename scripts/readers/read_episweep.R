# Reads one dataset of an episweep result as a data frame: a column for each axis, and one for the
# values. Labels and `status` become factors. Needs the ncdf4 package.
read_episweep <- function(path, name) {
  file <- ncdf4::nc_open(path)
  on.exit(ncdf4::nc_close(file))
  if (!name %in% names(file$var)) {
    stop("there is no ", name, " in ", path, "; it has ", toString(names(file$var)))
  }

  values <- as.vector(ncdf4::ncvar_get(file, name, raw_datavals = TRUE))
  meanings <- ncdf4::ncatt_get(file, name, "flag_meanings")
  if (meanings$hasatt) {
    labels <- strsplit(meanings$value, " ")[[1]]
    values <- factor(labels[values + 1], levels = labels)
  }

  # ncdf4 lists the axes last first, which is also the order that expand.grid varies them in.
  axes <- file$var[[name]]$dim
  places <- lapply(axes, function(axis) as.vector(axis$vals))
  names(places) <- vapply(axes, function(axis) basename(axis$name), "")
  columns <- c(rev(expand.grid(places)), setNames(list(values), basename(name)))
  data.frame(columns, check.names = FALSE)
}
