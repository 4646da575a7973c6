function [values, axes] = read_episweep(path, name)
  % Reads one output of an episweep result, in Octave. Needs the netcdf package, and ncdump.
  % `values` has its axes in the file's order; labels and `status` become a cell array of text.
  % `axes` has a field for each axis, in that order too.
  pkg load netcdf
  file = netcdf_open(path, 'NC_NOWRITE');
  closing = onCleanup(@() netcdf_close(file));
  variable = netcdf_inqVarID(file, name);
  [~, ~, dimensions] = netcdf_inqVar(file, variable);

  values = netcdf_getVar(file, variable);
  if numel(dimensions) > 1
    values = permute(values, numel(dimensions):-1:1);  % netCDF gives the axes last first
  end
  if isinteger(values)
    labels = strsplit(dumped_text(path, {'-h'}, [name ':flag_meanings = ']){1}, ' ');
    values = reshape(labels(double(values) + 1), size(values));
  end

  axes = struct();
  for dimension = flip(dimensions(:)')
    axis = netcdf_inqDim(file, dimension);
    scale = netcdf_inqVarID(file, axis);
    [~, type] = netcdf_inqVar(file, scale);
    if type == netcdf_getConstant('NC_STRING')
      axes.(axis) = dumped_text(path, {'-v', axis}, [axis ' = ']);
    else
      axes.(axis) = netcdf_getVar(file, scale);
    end
  end
end

function texts = dumped_text(path, options, lead)
  % The netcdf package cannot read strings, so they come from the list after `lead` in ncdump.
  words = cellfun(@(word) ['''' strrep(word, '''', '''\''''') ''''], ...
                  [options, {make_absolute_filename(path)}], 'UniformOutput', false);
  [status, dump] = system(['ncdump ' strjoin(words, ' ')]);
  assert(status == 0, 'ncdump could not read %s', path);
  quoted = '"((?:[^"\\]|\\.)*)"';
  list = regexp(dump, ['\s' regexptranslate('escape', lead) '(' quoted ',?\s+)+;'], 'match', 'once');
  texts = cellfun(@(token) do_string_escapes(token{1}), regexp(list, quoted, 'tokens'), ...
                  'UniformOutput', false)';
end
