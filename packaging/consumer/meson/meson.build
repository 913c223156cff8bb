# A Meson project that uses the installed rlekit. install-check.sh supplies app.c.
project('consumer', 'c', default_options: ['warning_level=2', 'werror=true'])

executable('with_shared', 'app.c', dependencies: dependency('rlekit', version: '>=1.0'))
executable('with_static', 'app.c', dependencies: dependency('rlekit', version: '>=1.0', static: true))
