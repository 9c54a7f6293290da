# A mistyped tag on import that would leak routes: its preview, its refusal by the export's interlock, and the corrected edit.
#   signalbox serve --load examples/impact/edge.xml --routes-dir examples/impact/routes
#   ansible-playbook -i examples/ansible/inventory.ini examples/impact/leak.yml
- name: Give a provider's routes a tag of their own
  hosts: signalbox
  gather_facts: false
  tasks:
    - name: Put the mistaken edit in the candidate
      ansible.netcommon.netconf_rpc:
        rpc: edit-config
        content: "<target><candidate/></target>{{ lookup('file', 'mistaken.xml') }}"

    - name: Preview it
      ansible.netcommon.netconf_rpc: &preview
        rpc: preview-commit
        xmlns: urn:signalbox:signalbox-impact
      register: preview

    - name: Show the preview
      ansible.builtin.debug: &show
        msg: "{{ (preview.stdout | regex_findall('(?s)<text[^>]*>(.*)</text>'))[0].splitlines() }}"

    - name: Commit it, and be refused
      ansible.netcommon.netconf_rpc:
        rpc: commit
      register: refusal
      failed_when: "'no-leak' not in refusal.msg | default('')"

    - name: Discard it
      ansible.netcommon.netconf_rpc:
        rpc: discard-changes

    - name: Put the corrected edit in the candidate
      ansible.netcommon.netconf_rpc:
        rpc: edit-config
        content: "<target><candidate/></target>{{ lookup('file', 'corrected.xml') }}"

    - name: Preview that
      ansible.netcommon.netconf_rpc: *preview
      register: preview

    - name: Show that preview
      ansible.builtin.debug: *show

    - name: Commit it
      ansible.netcommon.netconf_rpc:
        rpc: commit
