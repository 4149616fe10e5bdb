# Serves dist/release on loopback, installs from it as a user would, and uninstalls again.
$ErrorActionPreference = 'Stop'
$env:ROCUP_DIST_URL = 'http://127.0.0.1:8000'
$server = Start-Process python -PassThru -ArgumentList '-m http.server 8000 --bind 127.0.0.1 --directory dist/release'
try {
    curl.exe -q -fsS --retry 10 --retry-connrefused -o NUL "$env:ROCUP_DIST_URL/SHA256SUMS"
    $installer = (New-Object Net.WebClient).DownloadString("$env:ROCUP_DIST_URL/install.ps1")
    & ([scriptblock]::Create($installer)) --roc nightly
    $installer | Invoke-Expression
    $installed = "$env:LOCALAPPDATA\rocup\bin\rocup.exe"
    if ((Get-FileHash $installed).Hash -ne (Get-FileHash dist/rocup.exe).Hash) { throw 'another build was installed' }

    # As a new window would have it.
    $env:Path = [Environment]::GetEnvironmentVariable('Path', 'User') + ';' + $env:Path
    $lines = 'roc version', 'rocup use stable', 'roc version', 'rocup cache verify', 'rocup self update',
        'rocup self uninstall --yes'
    foreach ($line in $lines) {
        Invoke-Expression $line
        if ($LASTEXITCODE -ne 0) { throw "$line failed" }
    }
    if (Test-Path $installed) { throw 'rocup.exe is still there' }
}
finally {
    Stop-Process -Id $server.Id
}
