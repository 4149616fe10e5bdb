# Installs rocup, then a Roc compiler. For Windows PowerShell 5.1 and PowerShell 7.
#
#   irm URL/install.ps1 | iex
#   & ([scriptblock]::Create((irm URL/install.ps1))) --roc nightly --auto --no-modify-path
#
# Piped to iex, this runs in the user's own shell. So it never calls exit, which would close the window, and
# everything happens in one script block: no variable or preference leaks, and a download cut short does not parse.
& {
    $ErrorActionPreference = 'Stop'
    # Windows PowerShell's progress bar makes downloads many times slower.
    $ProgressPreference = 'SilentlyContinue'
    $defaultDistUrl = ''

    # A profile can give cmdlets default parameters. This block gets a copy without the ones that change a request or
    # a cmdlet's result. The others are kept, because they may hold the proxy and its credentials.
    $unwanted = ':(Method|CustomMethod|Body|Form|InFile|Resume|PassThru|SkipHttpErrorCheck|Resolve|WhatIf|Confirm)$'
    $defaults = @{}
    foreach ($key in @($PSDefaultParameterValues.Keys)) {
        if (-not $key -or $key -match $unwanted) { continue }
        $value = $PSDefaultParameterValues[$key]
        if ($key -match ':Headers$' -and $value -is [Collections.IDictionary]) {
            $headers = @{}
            foreach ($header in $value.Keys) {
                if ($header -notmatch '^(Range|Accept-Encoding|If-.*)$') { $headers[$header] = $value[$header] }
            }
            $value = $headers
        }
        $defaults[$key] = $value
    }
    $PSDefaultParameterValues = $defaults

    function Get-RocupTarget {
        if ($env:OS -ne 'Windows_NT') {
            throw 'this script is for Windows; on Linux and macOS, run install.sh'
        }
        # The registry names the real processor even to an emulated shell.
        $key = 'HKLM:\SYSTEM\CurrentControlSet\Control\Session Manager\Environment'
        $processor = (Get-ItemProperty -Path $key).PROCESSOR_ARCHITECTURE
        if ($processor -eq 'AMD64') { return @('windows_x86_64') }
        if ($processor -eq 'ARM64') { return @('windows_arm64', 'windows_x86_64') }
        throw "rocup has no build for Windows on $processor"
    }

    function Save-RocupFile($address, $file) {
        try {
            Invoke-WebRequest -UseBasicParsing -Uri $address -OutFile $file
        }
        catch {
            # For a TLS failure the outer message says only "see inner exception".
            $causes = @($_.Exception.Message, $_.Exception.GetBaseException().Message) | Select-Object -Unique
            throw "cannot download ${address}: $($causes -join ' ')"
        }
    }

    # Not Get-FileHash, which Windows PowerShell cannot load when PowerShell 7 has started it.
    function Get-RocupChecksum($file) {
        $digest = [Security.Cryptography.SHA256]::Create().ComputeHash([IO.File]::ReadAllBytes($file))
        return [BitConverter]::ToString($digest).Replace('-', '').ToLowerInvariant()
    }

    function Expand-RocupRelease($distUrl, $workspace) {
        $sumsFile = Join-Path $workspace 'SHA256SUMS'
        Save-RocupFile "$distUrl/SHA256SUMS" $sumsFile
        $sums = [IO.File]::ReadAllText($sumsFile)
        $targets = @(Get-RocupTarget)
        foreach ($target in $targets) {
            $name = "rocup-$target.zip"
            $line = [regex]::Match($sums, '(?m)^([0-9a-fA-F]{64}) [ *]' + [regex]::Escape($name) + '\s*$')
            if (-not $line.Success) { continue }

            Write-Host "Downloading $name"
            $archive = Join-Path $workspace $name
            Save-RocupFile "$distUrl/$name" $archive
            $expected = $line.Groups[1].Value
            $received = Get-RocupChecksum $archive
            if ($received -ne $expected) {
                throw "the checksum of $name does not match (expected $expected, received $received); nothing was installed"
            }
            Add-Type -AssemblyName System.IO.Compression.FileSystem
            $folder = Join-Path $workspace 'unpacked'
            [IO.Compression.ZipFile]::ExtractToDirectory($archive, $folder)
            return (Join-Path $folder 'rocup.exe')
        }
        throw "$distUrl/SHA256SUMS lists no rocup for $($targets[0])"
    }

    $roc = 'stable'
    $auto = $false
    $install = @('install')
    $selfInstall = @('self', 'install')
    for ($index = 0; $index -lt $args.Count; $index += 1) {
        $word = [string]$args[$index]
        if ($word -match '^--?roc(=(.*))?$') {
            $roc = $Matches[2]
            if (-not $Matches[1]) {
                $index += 1
                $roc = [string]$args[$index]
            }
            if ($roc -notmatch '^[^-]') { throw '--roc needs a version, such as stable, nightly, 0.1.0 or none' }
            # Only a version that was asked for takes over from a compiler that is already active.
            $install = @('install', '--use')
        }
        elseif ($word -match '^--?auto$') {
            $auto = $true
        }
        elseif ($word -match '^--?no-?modify-?path$') {
            $selfInstall += '--no-modify-path'
        }
        else {
            throw "unknown option ${word}; the options are --roc VERSION, --auto and --no-modify-path"
        }
    }

    $distUrl = $defaultDistUrl
    if ($env:ROCUP_DIST_URL) { $distUrl = $env:ROCUP_DIST_URL.TrimEnd('/') }
    if (-not $distUrl) {
        throw 'this copy of install.ps1 does not know where releases are; set ROCUP_DIST_URL'
    }
    if ($distUrl -notmatch '^(https://|http://(localhost|127\.0\.0\.1|\[::1\])[:/])') {
        throw "$distUrl does not use https; set ROCUP_DIST_URL to an https address"
    }

    # Windows PowerShell can be set to protocols that GitHub refuses. Zero means that the system chooses.
    $protocols = [Net.ServicePointManager]::SecurityProtocol
    if ($protocols -ne 0) {
        [Net.ServicePointManager]::SecurityProtocol = $protocols -bor [Net.SecurityProtocolType]::Tls12
    }

    $workspace = Join-Path ([IO.Path]::GetTempPath()) ('rocup-install-' + [Guid]::NewGuid())
    $null = [IO.Directory]::CreateDirectory($workspace)
    try {
        $rocup = Expand-RocupRelease $distUrl $workspace
        # rocup's notes go to stderr, which Windows PowerShell can take for an error. The exit code decides.
        $ErrorActionPreference = 'Continue'
        & $rocup @selfInstall
        if ($LASTEXITCODE -ne 0) { throw 'rocup could not install itself; see the message above' }
        if ($roc -ne 'none') {
            & $rocup @install $roc
            if ($LASTEXITCODE -ne 0) {
                throw "rocup is installed, but Roc is not; once that is fixed, open a new window and run: rocup install $roc"
            }
        }
        if ($auto) {
            & $rocup auto on
            if ($LASTEXITCODE -ne 0) { throw 'rocup is installed, but auto mode is off; see the message above' }
        }
        $where = ''
        if (-not (Get-Command rocup -ErrorAction SilentlyContinue)) { $where = ', in a new window' }
        if ($where -and $selfInstall -contains '--no-modify-path') { $where = ', once rocup is on PATH' }
        Write-Host ''
        Write-Host "Next${where}: rocup new hello"
        Write-Host 'Or, in a project that you have cloned: rocup sync'
    }
    finally {
        Remove-Item -LiteralPath $workspace -Recurse -Force -ErrorAction SilentlyContinue
    }
} @args
